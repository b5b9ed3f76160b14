"""Starts the dashboard and calls its API."""
import http.client
import json
import re
import signal
from contextlib import closing
from dataclasses import dataclass
from urllib.parse import urlencode

from .waiting import DEADLINE_S, wait_until

ADDRESS = r"the dashboard is at http://([\d.]+):(\d+)/"


@dataclass
class Response:
    status: int
    headers: object
    body: bytes

    def json(self):
        return json.loads(self.body)


class Dashboard:
    """A client of the dashboard that `process` serves."""

    def __init__(self, process):
        self.process = process
        process.await_stderr(ADDRESS)
        self.host, port = re.search(ADDRESS, process.stderr).groups()
        self.port = int(port)

    def url(self, path="/", /, **params):
        return f"http://{self.host}:{self.port}{_target(path, params)}"

    def _connect(self):
        return closing(http.client.HTTPConnection(self.host, self.port, timeout=DEADLINE_S))

    def request(self, path, /, method="GET", body=None, headers=None, **params):
        with self._connect() as connection:
            connection.request(method, _target(path, params), body, headers or {})
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())

    def get(self, route, expect=200, **params):
        return _checked(self.request(f"/api/{route}", **params), expect)

    def post(self, route, fields=None, expect=200, **params):
        body = json.dumps(fields or {})
        return _checked(self.request(f"/api/{route}", "POST", body, **params), expect)

    def events(self, **params):
        """Yields (name, data) until the stream ends."""
        with self._connect() as connection:
            connection.request("GET", _target("/api/events", params))
            for line in connection.getresponse():
                field, _, value = line.decode().rstrip("\n").partition(": ")
                if field == "event":
                    name = value
                elif field == "data":
                    yield name, json.loads(value)

    def await_status(self, audit, condition, what):
        def reached():
            status = self.get("status", audit=audit)
            return condition(status) and status

        return wait_until(reached, what, interval=0.1)

    def await_state(self, audit, state):
        return self.await_status(audit, lambda status: status["state"] == state, state)

    def stop(self):
        """A clean end also lets the leak checker run."""
        self.process.signal(signal.SIGTERM)
        self.process.wait()


def _target(path, params):
    return f"{path}?{urlencode(params)}" if params else path


def _checked(response, status):
    assert response.status == status, response.body[:1000]
    return response.json()


def start_dashboard(runner, *words, **options):
    """Runs `serve` on a free port. The audits that it starts reach the runner's servers."""
    flags = [flag for server in runner.servers for flag in server.flags()]
    lines = [f"{name[2:]} = {value}\n" for name, value in zip(flags[::2], flags[1::2])]
    config = runner.write("servers.ini", "".join(["[crawl]\nexternal-rate = 0\n", *lines]))
    return Dashboard(runner.start("serve", "--bind", "127.0.0.1:0", "--crawl-config", config,
                                  *words, **options))
