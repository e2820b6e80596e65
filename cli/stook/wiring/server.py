"""Serves a program over HTTP on a port."""

import asyncio
import socket
from contextlib import suppress
from ipaddress import ip_address

import structlog
import uvicorn

from stook.output.terminal import complain
from stook.wiring.program import Program
from stook_records.errors import InvalidError
from stook_runtime.http.auth import Authentication

_TICK_SECONDS = 0.4

log = structlog.get_logger()


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise InvalidError(
            f"Stook cannot listen on {host}, port {port}: {error.strerror}. "
            "Choose another with --port or --host."
        ) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"


def announce(listener: socket.socket) -> None:
    address = _address(listener)
    complain(
        f"Serving on {address} (Ctrl+C stops it)\n"
        f"  console    {address}/\n"
        f"  prod feed  {address}/oai?verb=ListRecords&metadataPrefix=oai_dc\n"
        f"  dev feed   {address}/oai/dev?verb=ListRecords&metadataPrefix=oai_dc"
    )


class _Server(uvicorn.Server):
    async def main_loop(self) -> None:
        """Uvicorn's own loop wakes ten times a second, a quarter of all that an idle hub does."""
        while not await self.on_tick(0):
            await asyncio.sleep(_TICK_SECONDS)


def serve_forever(program: Program, listener: socket.socket) -> None:
    """Answer requests until the process is interrupted or terminated."""
    app = Authentication(program.app, program.token_cache, is_loopback(listener.getsockname()[0]))
    config = uvicorn.Config(
        app, lifespan="off", ws="none", log_config=None, timeout_graceful_shutdown=5
    )
    log.info("Listening", address=_address(listener))
    # Having shut down, uvicorn raises the signal again. For a server that is the normal end.
    with suppress(KeyboardInterrupt, SystemExit):
        _Server(config).run([listener])
    log.info("Shutting down")


def _address(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
