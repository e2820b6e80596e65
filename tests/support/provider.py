"""A contributor's OAI-PMH provider on loopback, which misbehaves on request."""

import json
import threading
from dataclasses import dataclass, field
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

from stook_rules.namespaces import NAMESPACES


@dataclass
class Item:
    """An item with no `xml` is deleted."""

    id: str
    xml: str | None
    sets: tuple = ()
    datestamp: str = "2020-01-01T00:00:00Z"


@dataclass
class Reply:
    """With `cut`, the connection closes after that many bytes of the body."""

    body: str | bytes
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut: int | None = None


class Provider:
    """`fault(arguments, reply)` may give another reply than the right one."""

    def __init__(self):
        self.items = []
        self.page_size = 10
        self.sets_in_headers = True
        self.fault = lambda arguments, reply: None
        self.requests = []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.provider = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/oai"
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def harvest(self, **keys):
        """A source's [harvest] table."""
        return {"kind": "oai", "url": self.url, **keys}

    def wrap(self, body):
        return (
            f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{NAMESPACES["oai"]}">'
            f"<responseDate>{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}</responseDate>"
            f"<request>{self.url}</request>{body}</OAI-PMH>"
        )

    def error(self, code, status=200):
        return Reply(self.wrap(f'<error code="{code}">As the test wishes.</error>'), status)

    def answer(self, arguments):
        """A fault sees the list's first arguments, and `start`, whichever page is asked for."""
        self.requests.append(arguments)
        if "resumptionToken" in arguments:
            arguments = json.loads(arguments["resumptionToken"])
        arguments = {"start": 0, **arguments}
        reply = self._list(arguments)
        return self.fault(arguments, reply) or reply

    def _list(self, arguments):
        verb, start, spec = arguments["verb"], arguments["start"], arguments.get("set")
        items = [
            item
            for item in self.items
            if not spec or any(f"{each}:".startswith(f"{spec}:") for each in item.sets)
        ]
        if not items:
            return self.error("noRecordsMatch")
        end = start + self.page_size
        write = self._record if verb == "ListRecords" else self._header
        token = escape(json.dumps(arguments | {"start": end})) if items[end:] else ""
        ending = f'<resumptionToken completeListSize="{len(items)}">{token}</resumptionToken>'
        return Reply(self.wrap(f"<{verb}>{''.join(map(write, items[start:end]))}{ending}</{verb}>"))

    def _header(self, item):
        status = ' status="deleted"' if item.xml is None else ""
        sets = "".join(f"<setSpec>{escape(s)}</setSpec>" for s in item.sets if self.sets_in_headers)
        return (
            f"<header{status}><identifier>{escape(item.id)}</identifier>"
            f"<datestamp>{item.datestamp}</datestamp>{sets}</header>"
        )

    def _record(self, item):
        metadata = f"<metadata>{item.xml}</metadata>" if item.xml else ""
        return f"<record>{self._header(item)}{metadata}</record>\n"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        reply = self.server.provider.answer(dict(parse_qsl(urlsplit(self.path).query)))
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        self.send_response(reply.status)
        headers = {"Content-Type": "text/xml", "Content-Length": len(body), **reply.headers}
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: reply.cut])

    def log_message(self, *_):
        pass
