"""A contributor's OAI-PMH provider on loopback, which misbehaves on request."""

import json
import threading
from dataclasses import dataclass, field
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

from stook_rules.xml.namespaces import NAMESPACES
from tests.support.hubs import dc


@dataclass
class Item:
    """An item with no `xml` is deleted."""

    id: str
    xml: str | None
    sets: tuple = ()
    datestamp: str = "2020-01-01T00:00:00Z"


def items(number, *sets, prefix="r"):
    return [Item(f"{prefix}{n:02}", dc(f"{prefix}{n:02}"), sets) for n in range(number)]


@dataclass
class Reply:
    """With `cut`, the connection closes after that many bytes of the body."""

    body: str | bytes
    status: int = 200
    headers: dict = field(default_factory=dict)
    cut: int | None = None

    def replacing(self, old, new):
        assert old in self.body
        return Reply(self.body.replace(old, new).encode(errors="surrogateescape"))


class Provider:
    """`fault(arguments, reply)` may give another reply than the right one to a request for records.

    `replies` has the reply to any other verb that is to go wrong. `now` is the provider's clock.
    """

    def __init__(self, tls=None):
        self.items = []
        self.page_size = 10
        self.prefix = "oai_dc"
        self.sets_in_headers = True
        self.deleted_record = "no"
        self.granularity = "YYYY-MM-DDThh:mm:ssZ"
        self.now = datetime(2024, 6, 1, 12, tzinfo=UTC)
        self.fault = lambda arguments, reply: None
        self.replies = {}
        self.requests = []
        self.visits = []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.provider = self
        self._server.handle_error = lambda *_: None  # Harvesters hang up.
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self._server.server_port}/oai"
        threading.Thread(target=self._server.serve_forever, args=[0.005], daemon=True).start()

    @property
    def stamp(self):
        return f"{self.now:%Y-%m-%dT%H:%M:%SZ}"

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def harvest(self, **keys):
        """A source's [harvest] table."""
        return {"kind": "oai", "url": self.url, **keys}

    def wrap(self, body):
        return (
            f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{NAMESPACES["oai"]}">'
            f"<responseDate>{self.stamp}</responseDate>"
            f"<request>{self.url}</request>{body}</OAI-PMH>"
        )

    def error(self, code, status=200):
        return Reply(self.wrap(f'<error code="{code}">As the test wishes.</error>'), status)

    def answer(self, arguments):
        """A fault sees the list's first arguments, and `start`, whichever page is asked for."""
        self.requests.append(arguments)
        verb = arguments["verb"]
        if verb in ("Identify", "ListMetadataFormats", "ListSets"):
            return self.replies.get(verb) or Reply(
                self.wrap(f"<{verb}>{self._about(verb)}</{verb}>")
            )
        if "resumptionToken" in arguments:
            arguments = json.loads(arguments["resumptionToken"])
        arguments = {"start": 0, **arguments}
        reply = self._get(arguments) if verb == "GetRecord" else self._list(arguments)
        return self.fault(arguments, reply) or reply

    def _about(self, verb):
        if verb == "Identify":
            return (
                "<repositoryName>A library</repositoryName>"
                f"<deletedRecord>{self.deleted_record}</deletedRecord>"
                f"<granularity>{self.granularity}</granularity>"
            )
        if verb == "ListMetadataFormats":
            return (
                f"<metadataFormat><metadataPrefix>{self.prefix}</metadataPrefix></metadataFormat>"
            )
        specs = sorted({escape(spec) for item in self.items for spec in item.sets})
        return "".join(f"<set><setSpec>{s}</setSpec><setName>On {s}</setName></set>" for s in specs)

    def _get(self, arguments):
        [item] = [each for each in self.items if each.id == arguments["identifier"]]
        return Reply(self.wrap(f"<GetRecord>{self._record(item)}</GetRecord>"))

    def _list(self, arguments):
        start, spec, since = arguments["start"], arguments.get("set"), arguments.get("from", "")
        if arguments.get("metadataPrefix", self.prefix) != self.prefix:
            return self.error("cannotDisseminateFormat")
        if len(since) > len(self.granularity):
            return self.error("badArgument")
        items = [
            item
            for item in self.items
            if not spec or any(f"{each}:".startswith(f"{spec}:") for each in item.sets)
            if item.datestamp >= since
        ]
        if not items:
            return self.error("noRecordsMatch")
        end = start + self.page_size
        return self.page(arguments, items[start:end], end if items[end:] else None, len(items))

    def page(self, arguments, items, onward, size=""):
        """A page whose token leads to the item numbered `onward`."""
        verb = arguments["verb"]
        write = self._record if verb == "ListRecords" else self._header
        token = "" if onward is None else escape(json.dumps(arguments | {"start": onward}))
        ending = f'<resumptionToken completeListSize="{size}">{token}</resumptionToken>'
        return Reply(self.wrap(f"<{verb}>{''.join(map(write, items))}{ending}</{verb}>"))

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
        self.server.provider.visits.append((self.path, self.headers))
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


def once_each(*faults):
    """A fault for each of the first requests for some page."""
    waiting = list(faults)

    def fault(asked, reply):
        if waiting and asked["start"] == waiting[0][0]:
            return waiting.pop(0)[1](reply)
        return None

    fault.waiting = waiting
    return fault
