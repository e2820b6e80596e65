"""Records that DPLA would take, its copies of them, and servers that stand in for others'."""

import threading
from contextlib import contextmanager
from hashlib import md5
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.sax.saxutils import escape

from stook_rules.xml.namespaces import NAMESPACES

IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
PREFIXES = " ".join(
    f'xmlns:{each}="{NAMESPACES[each]}"' for each in ("oai_dc", "dc", "dcterms", "edm", "xlink")
)
_WORDS = [
    "title",
    "creator",
    "date",
    "description",
    "format",
    "language",
    "spatial",
    "publisher",
    "subject",
    "type",
]
_CLEAN = {f"dcterms_{word}": f"A {word}" for word in _WORDS} | {
    "edm_isShownAt": "https://library.example/1",
    "edm_dataProvider": "A library",
    "edm_rights": IN_COPYRIGHT,
}


def record(identifier="1", **changes):
    """A clean record, but for changes such as `edm_rights=[]`."""
    elements = {"dc_identifier": identifier} | _CLEAN | changes
    children = "".join(
        "<{0}>{1}</{0}>".format(name.replace("_", ":"), escape(value))
        for name, values in elements.items()
        for value in ([values] if isinstance(values, str) else values)
    )
    return f"<oai_dc:dc {PREFIXES}>{children}</oai_dc:dc>"


def item(unhashed, title="A title", provider="Our Hub", **changes):
    """DPLA's copy of the clean record."""
    resource = {
        "title": [title],
        "creator": ["A creator"],
        "date": [{"displayDate": "A date"}],
        "description": ["A description"],
        "subject": [{"name": "A subject"}],
    }
    return {
        "id": md5(unhashed.encode()).hexdigest(),
        "_id": unhashed,
        "provider": {"name": provider},
        "dataProvider": {"name": "A library"},
        "isShownAt": "https://library.example/1",
        "rights": IN_COPYRIGHT,
        "sourceResource": resource,
    } | changes


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((self.command, self.path))
        if reply := self.server.answer(self):
            self.send_response(reply.status)
            for name, value in reply.headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.body.encode() if self.command == "GET" else b"")

    def do_HEAD(self):
        self.do_GET()

    def log_message(self, *_):
        pass


@contextmanager
def web_server(answer, address="127.0.0.1"):
    """`answer(request)` gives a `Reply`, or None to hang up."""
    with ThreadingHTTPServer((address, 0), _Handler) as server:
        server.answer, server.asked = answer, []
        server.handle_error = lambda *_: None
        server.url = f"http://{address.replace('127.0.0.1', 'localhost')}:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
