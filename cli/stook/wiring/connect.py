"""Reaching the services: at a deployment's address, or in this process."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx

from stook_client.http import Api
from stook_client.transport import default_ssl_context, in_process
from stook_records.errors import InvalidError


@contextmanager
def connect(place: Path | str, *, work: bool = False) -> Iterator[Api]:
    """A deployment by its address, or a hub's services in this process.

    With `work`, services in this process also carry runs forward.
    """
    if isinstance(place, str):
        with _remote(place) as http:
            yield Api(http)
        return
    from stook.wiring.program import open_program  # Here, so that `stook --help` starts quickly.

    with ExitStack() as stack:
        program = stack.enter_context(open_program(place, warm=work))
        if work:
            stack.enter_context(program.run_in_background(False))
        yield Api(stack.enter_context(in_process(program.app)))


@contextmanager
def connect_anywhere(place: Path | str, needs_hub: bool = False) -> Iterator[Api]:
    """As `connect`, but outside a hub the services run on an empty one that is then thrown away."""
    if needs_hub or place != Path() or Path("hub.toml").exists():
        with connect(place) as api:
            yield api
        return
    from stook.wiring.program import open_program

    with tempfile.TemporaryDirectory(prefix="stook-") as folder:
        Path(folder, "hub.toml").touch()
        with open_program(Path(folder), embedded=True) as program, in_process(program.app) as http:
            yield Api(http)


def _remote(url: str) -> httpx.Client:
    token = os.environ.get("STOOK_TOKEN", "").strip()
    if not re.fullmatch(r"[!-~]*", token):
        raise InvalidError("STOOK_TOKEN holds characters that no token has.")
    if not re.match(r"https?://[^/]", url):
        raise InvalidError("--url must start with https:// or http://")
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    try:
        return httpx.Client(
            base_url=url,
            headers=headers,
            timeout=httpx.Timeout(600, connect=10),
            verify=default_ssl_context(),
        )
    except httpx.InvalidURL as error:
        raise InvalidError(f"--url is not a web address: {error}") from error
