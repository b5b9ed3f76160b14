"""What a mock site can answer with."""
import html
import itertools
from dataclasses import dataclass, field
from http.client import responses

HTML = "text/html; charset=utf-8"


def _bytes(data):
    return data.encode() if isinstance(data, str) else data


@dataclass
class Reply:
    """An HTTP response.

    `body` is text, bytes, or an iterable of them, which is sent without a length and with `drip`
    seconds after each piece. `headers` is a dict or a list of pairs; `type` may be None.
    """

    body: object = ""
    status: int = 200
    type: str = HTML
    headers: object = field(default_factory=dict)
    delay: float = 0
    drip: float = 0

    def send(self, connection, request):
        """Returns whether the connection can take another request."""
        whole = isinstance(self.body, (str, bytes))
        fields = list(self.headers.items() if isinstance(self.headers, dict) else self.headers)
        if self.type:
            fields.append(("Content-Type", self.type))
        fields.append(("Content-Length", len(_bytes(self.body))) if whole
                      else ("Connection", "close"))
        head = f"HTTP/1.1 {self.status} {responses.get(self.status, 'Status')}\r\n"
        head += "".join(f"{name}: {value}\r\n" for name, value in fields) + "\r\n"
        body = b"" if request.method == "HEAD" else self.body

        request.status = self.status
        connection.pause(self.delay)
        if isinstance(body, (str, bytes)):
            connection.send(head.encode() + _bytes(body))
        else:
            Raw(itertools.chain([head], body), self.drip).send(connection, request)
        return whole


@dataclass
class Raw:
    """Bytes as they are, or pieces `drip` seconds apart, and then a close. Raw() only closes."""

    data: object = b""
    drip: float = 0

    def send(self, connection, _request):
        for piece in [self.data] if isinstance(self.data, (str, bytes)) else self.data:
            connection.send(_bytes(piece))
            connection.pause(self.drip)
        return False


class Hang:
    """No answer, until the client gives up."""

    def send(self, connection, _request):
        while connection.receive():
            pass
        return False


def redirect(location, status=301, **headers):
    return Reply(status=status, type=None, headers={"Location": location, **headers})


def text(body, status=200):
    return Reply(body, status, "text/plain")


def page(title, *links, head="", body=""):
    """The source of a small page with an anchor for each of `links`."""
    anchors = "".join(f'<a href="{html.escape(link)}">Link {number}</a>\n'
                      for number, link in enumerate(links))
    return (f'<!doctype html>\n<html lang="en"><head><title>{title}</title>{head}</head>\n'
            f"<body><h1>{title}</h1>\n{anchors}{body}</body></html>\n")


def sitemap(*urls, index=False):
    root, entry = ("sitemapindex", "sitemap") if index else ("urlset", "url")
    entries = "".join(f"<{entry}><loc>{html.escape(url)}</loc></{entry}>" for url in urls)
    return Reply(f'<?xml version="1.0"?><{root} xmlns="http://www.sitemaps.org/schemas/sitemap/'
                 f'0.9">{entries}</{root}>', type="application/xml")
