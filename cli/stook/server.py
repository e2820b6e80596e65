"""Putting a program on a port."""

import socket
from contextlib import suppress

import uvicorn
from starlette.types import ASGIApp

from stook.terminal import complain
from stook_records.errors import InvalidError

_LOOPBACK = "127.0.0.1"


def listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port), backlog=1024)
    except OSError as error:
        raise InvalidError(
            f"The port {port} cannot be used: {error.strerror}. Choose another with --port."
        ) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve_forever(app: ASGIApp, listener: socket.socket) -> None:
    """Answer requests until the process is interrupted or terminated."""
    address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}"
    complain(
        f"Serving on {address} (Ctrl+C stops it)\n"
        f"  prod feed  {address}/oai?verb=ListRecords&metadataPrefix=oai_dc\n"
        f"  dev feed   {address}/oai/dev?verb=ListRecords&metadataPrefix=oai_dc"
    )
    config = uvicorn.Config(
        app, lifespan="off", ws="none", log_level="warning", timeout_graceful_shutdown=5
    )
    # Having shut down, uvicorn raises the signal again. For a server that is the normal end.
    with suppress(KeyboardInterrupt, SystemExit):
        uvicorn.Server(config).run([listener])
