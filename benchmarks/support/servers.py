"""Starts `stook serve` and `stook service` in processes of their own."""

import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx

from benchmarks.support.programs import CURRENT, Program
from stook.commands import SERVICES

_STARTUP_SECONDS = 180
_LOG_CHARACTERS = 4000


@dataclass(frozen=True, slots=True)
class Server:
    url: str
    pid: int

    @property
    def feed(self) -> str:
        return f"{self.url}/oai/dev"

    def client(self) -> httpx.Client:
        return httpx.Client(base_url=self.url, timeout=600, trust_env=False)

    def published(self) -> int:
        """The live records of the dev feed, once it shows every run that has ended."""
        with self.client() as client:
            feed = client.get("/api/v1/oai-provider/feeds/dev").raise_for_status().json()
        return int(feed["records"])


@contextmanager
def started(
    hub: Path, environment: Mapping[str, str], service: str = "", program: Program = CURRENT
) -> Iterator[Server]:
    """One service, or all in one program, once it is ready. A failure shows the end of its log."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    words = ["service", service] if service else ["serve"]
    command = [str(program.command), *words, "--hub", str(hub), "--port", str(port)]
    with (
        tempfile.NamedTemporaryFile() as log,
        subprocess.Popen(command, env=environment, stdout=log, stderr=log) as process,
    ):
        server = Server(f"http://127.0.0.1:{port}", process.pid)
        try:
            for name in [service] if service else SERVICES:
                _await(server, name, process)
            yield server
        except (Exception, SystemExit):
            ending = Path(log.name).read_text(errors="replace")[-_LOG_CHARACTERS:]
            print(f"The end of the log of stook {' '.join(words)}:\n{ending}", file=sys.stderr)
            raise
        finally:
            process.terminate()


def _await(server: Server, service: str, process: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + _STARTUP_SECONDS
    with server.client() as client:
        while process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if client.get(f"/api/v1/{service}/health/ready").is_success:
                    return
            time.sleep(0.2)
    raise RuntimeError(f"The {service} did not become ready at {server.url}.")
