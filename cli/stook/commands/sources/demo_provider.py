"""Serves the demo library's records over OAI-PMH, on loopback."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from stook_rules.xml.namespaces import NAMESPACES, OAI
from stook_rules.xml.parsing import parse, serialize

_PAGE = 10


@contextmanager
def demo_provider(records: Path, port: int) -> Iterator[str]:
    """Serves on the port, or on another if that is taken, and yields the address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            body = _answer(records, dict(parse_qsl(urlsplit(self.path).query)))
            reply = (
                f'<OAI-PMH xmlns="{NAMESPACES["oai"]}">'
                f"<responseDate>{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}</responseDate>{body}</OAI-PMH>"
            )
            self.send_response(200)
            self.send_header("Content-Type", "text/xml; charset=utf-8")
            self.end_headers()
            self.wfile.write(reply.encode())

        def log_message(self, *_: object) -> None:
            """Logs nothing, so that the demo prints only its runs."""

    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), Handler)
    except OSError:
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    with server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/oai"
        finally:
            server.shutdown()


def _answer(file: Path, arguments: Mapping[str, str]) -> str:
    if arguments.get("verb") == "Identify":
        return (
            "<Identify><repositoryName>The demo library</repositoryName>"
            "<deletedRecord>transient</deletedRecord><granularity>YYYY-MM-DD</granularity></Identify>"
        )
    root = parse(file.read_bytes())
    if arguments.get("verb") == "ListSets":
        specs = sorted({each.text or "" for each in root.iter(f"{OAI}setSpec")})
        sets = (f"<set><setSpec>{each}</setSpec><setName>{each}</setName></set>" for each in specs)
        return f"<ListSets>{''.join(sets)}</ListSets>"
    if arguments.get("verb") != "ListRecords":
        return '<error code="badVerb">The demo library does not have this verb.</error>'
    records = list(root.iter(f"{OAI}record"))
    start = int(arguments.get("resumptionToken", 0))
    page = "".join(map(serialize, records[start : start + _PAGE]))
    token = start + _PAGE if records[start + _PAGE :] else ""
    return f"<ListRecords>{page}<resumptionToken>{token}</resumptionToken></ListRecords>"
