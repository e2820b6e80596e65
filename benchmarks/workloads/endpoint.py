"""Serves pre-rendered pages as a loopback OAI-PMH provider, with a base URL for each source.

Its clock stands still. A source that has a list of changes announces deletions, and answers `from`
with that list. Any other can only be harvested in full. Run this module to serve the replies of a
hub that a benchmark has kept.
"""

import argparse
import multiprocessing
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from multiprocessing.connection import Connection
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from stook_rules.xml.namespaces import NAMESPACES
from stook_runtime.chunks import chunks

NOW = "2025-01-01T00:00:00Z"

_PAGE_SIZE = 1000
_RECORDS, _CHANGES = "records", "changes"
_NO_RECORDS = '<error code="noRecordsMatch">Nothing has changed.</error>'
_BASE_URL = "http://127.0.0.1/"
_IDENTIFY = f"""<Identify>
<repositoryName>Benchmark</repositoryName>
<baseURL>{_BASE_URL}</baseURL>
<protocolVersion>2.0</protocolVersion>
<adminEmail>benchmark@example.org</adminEmail>
<earliestDatestamp>2000-01-01T00:00:00Z</earliestDatestamp>
<deletedRecord>{{deletions}}</deletedRecord>
<granularity>YYYY-MM-DDThh:mm:ssZ</granularity>
</Identify>"""


def reply(content: str) -> bytes:
    """A whole OAI-PMH reply around a verb's element or an error."""
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><OAI-PMH xmlns="{NAMESPACES["oai"]}">'
        f"<responseDate>{NOW}</responseDate><request>{_BASE_URL}</request>"
        f"{content}</OAI-PMH>"
    ).encode()


def write_records(folder: Path, source: str, records: Iterable[str], count: int) -> None:
    """Render replies beforehand, so that serving takes no core from what is being timed."""
    _write_list(folder / source, _RECORDS, records, count)


def write_changes(folder: Path, source: str, records: Iterable[str], count: int) -> None:
    """The records and deletions that are stamped `NOW`."""
    _write_list(folder / source, _CHANGES, records, count)


def forget_changes(folder: Path, source: str) -> None:
    _page_path(folder / source, f"{_CHANGES}-0").unlink()


def _write_list(folder: Path, name: str, records: Iterable[str], count: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    _page_path(folder, f"{name}-0").write_bytes(reply(_NO_RECORDS))
    for page, listed in enumerate(chunks(records, _PAGE_SIZE)):
        following = f"{name}-{page + 1}" if (page + 1) * _PAGE_SIZE < count else ""
        token = f'<resumptionToken completeListSize="{count}">{following}</resumptionToken>'
        content = f"<ListRecords>{''.join(listed)}{token}</ListRecords>"
        _page_path(folder, f"{name}-{page}").write_bytes(reply(content))


def _page_path(folder: Path, token: str) -> Path:
    return folder / f"{Path(token).name}.xml"


def sets_path(folder: Path, source: str) -> Path:
    """Where the reply to ListSets is kept."""
    return folder / source / "sets.xml"


@contextmanager
def serving(folder: Path, port: int = 0) -> Iterator[str]:
    """The endpoint's address. It has a process of its own, so it shares no interpreter lock."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(folder, port, sender), daemon=True)
    process.start()
    # With our copy closed, a child that dies ends the wait for its port.
    sender.close()
    try:
        port = receiver.recv()
    except EOFError:
        sys.exit(f"The OAI endpoint could not start on port {port}.")
    try:
        yield f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        process.join()


def _serve(folder: Path, port: int, port_pipe: Connection) -> None:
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

    with ThreadingHTTPServer(("127.0.0.1", port), Handler) as server:
        port_pipe.send(server.server_port)
        server.serve_forever()


def _answer(folder: Path, source: str, arguments: dict[str, str]) -> bytes:
    announces = _page_path(folder / source, f"{_CHANGES}-0").exists()
    match arguments.get("verb"):
        case "Identify":
            return reply(_IDENTIFY.format(deletions="persistent" if announces else "no"))
        case "ListSets":
            return sets_path(folder, source).read_bytes()
        case "ListRecords":
            name = _CHANGES if announces and "from" in arguments else _RECORDS
            token = arguments.get("resumptionToken", f"{name}-0")
            return _page_path(folder / source, token).read_bytes()
        case _:
            return reply('<error code="badVerb">The benchmark does not need this verb.</error>')


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.workloads.endpoint", description=__doc__
    )
    parser.add_argument("replies", type=Path, help="the folder `replies` in the hub")
    parser.add_argument("port", type=int, help="the one that the hub's sources name")
    options = parser.parse_args()
    with serving(options.replies, options.port) as url, suppress(KeyboardInterrupt):
        print(f"Serving {options.replies} at {url}", flush=True)
        signal.pause()


if __name__ == "__main__":
    main()
