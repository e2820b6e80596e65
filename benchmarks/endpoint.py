"""A loopback OAI-PMH provider that serves pre-rendered pages, with a base URL for each source."""

import multiprocessing
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from multiprocessing.connection import Connection
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from stook_rules.namespaces import NAMESPACES

_BASE_URL = "http://127.0.0.1/"
_IDENTIFY = f"""<Identify>
<repositoryName>Benchmark</repositoryName>
<baseURL>{_BASE_URL}</baseURL>
<protocolVersion>2.0</protocolVersion>
<adminEmail>benchmark@example.org</adminEmail>
<earliestDatestamp>2000-01-01T00:00:00Z</earliestDatestamp>
<deletedRecord>no</deletedRecord>
<granularity>YYYY-MM-DDThh:mm:ssZ</granularity>
</Identify>"""


def reply(content: str) -> bytes:
    """A whole OAI-PMH reply around a verb's element or an error."""
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><OAI-PMH xmlns="{NAMESPACES["oai"]}">'
        f"<responseDate>2025-01-01T00:00:00Z</responseDate><request>{_BASE_URL}</request>"
        f"{content}</OAI-PMH>"
    ).encode()


def page_path(folder: Path, source: str, page: int) -> Path:
    """Where a page is kept. Pages count from 0, and a page's number is its resumption token."""
    return folder / source / f"{page}.xml"


def sets_path(folder: Path, source: str) -> Path:
    """Where the reply to ListSets is kept."""
    return folder / source / "sets.xml"


@contextmanager
def serving(folder: Path) -> Iterator[str]:
    """The endpoint's address. It has a process of its own, so it shares no interpreter lock."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(folder, sender), daemon=True)
    process.start()
    # With our copy closed, a child that dies ends the wait for its port.
    sender.close()
    try:
        yield f"http://127.0.0.1:{receiver.recv()}"
    finally:
        process.terminate()
        process.join()


def _serve(folder: Path, port_pipe: Connection) -> None:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        # Headers and body are sent apart, and Nagle's algorithm would delay a short body.
        disable_nagle_algorithm = True

        def do_GET(self) -> None:
            url = urlsplit(self.path)
            body = _answer(folder, Path(url.path).name, dict(parse_qsl(url.query)))
            self.send_response_only(HTTPStatus.OK)
            self.send_header("Content-Type", "text/xml; charset=utf-8")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        port_pipe.send(server.server_port)
        server.serve_forever()


def _answer(folder: Path, source: str, arguments: dict[str, str]) -> bytes:
    match arguments.get("verb"):
        case "Identify":
            return reply(_IDENTIFY)
        case "ListSets":
            return sets_path(folder, source).read_bytes()
        case "ListRecords":
            return page_path(folder, source, int(arguments.get("resumptionToken", 0))).read_bytes()
        case _:
            return reply('<error code="badVerb">The benchmark does not need this verb.</error>')
