"""Fixtures for the deployment tests. Start them with tests/deploy/run, which isolates them."""
import socket
from contextlib import closing

import pytest

from support.process import Runner
from support.web import Server


@pytest.fixture
def isolated():
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "use tests/deploy/run"


@pytest.fixture
def server():
    with closing(Server()) as running:
        yield running


@pytest.fixture
def runner(tmp_path, server):
    with closing(Runner(tmp_path, [server])) as running:
        yield running


@pytest.fixture
def crawl_folder(runner, server):
    """What every recipe starts from: keys, settings, and seeds that name twelve small sites."""
    sites = [server.site(f"site{number}.test").fill(100) for number in range(12)]
    runner.write("seeds.txt", "".join(f"{site.url()}\n" for site in sites))
    runner.write("ringcrawl.ini", f"rate = 10\nresolve = *:{server.port}:127.0.0.1\n")
    for name in ("dispatcher", "worker"):
        runner.run("keygen", name)
    return runner.folder
