"""Connects a command to the services: at a deployment's address, or in this process."""

import gc
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from stook_client.client import Client
from stook_records.errors import InvalidError

if TYPE_CHECKING:
    import httpx

    from stook_runtime.process.workers import Workers


@contextmanager
def connect(place: Path | str, *, work: bool = False) -> Iterator[Client]:
    """Connects to a deployment by its address, or starts a hub's services in this process.

    With `work`, services in this process also do their background work, such as runs.
    """
    with open_http(place, work=work) as http:
        yield Client(http)


@contextmanager
def connect_anywhere(place: Path | str, needs_hub: bool = False) -> Iterator[Client]:
    """Works as `connect` does, but outside a hub it starts the services on a temporary one."""
    if needs_hub or place != Path() or Path("hub.toml").exists():
        with connect(place) as client:
            yield client
        return
    with tempfile.TemporaryDirectory(prefix="stook-") as folder:
        Path(folder, "hub.toml").touch()
        with _local(Path(folder), embedded=True) as http:
            yield Client(http)


def open_http(place: Path | str, *, work: bool = False) -> AbstractContextManager["httpx.Client"]:
    return _remote(place) if isinstance(place, str) else _local(place, work=work)


@contextmanager
def _local(hub: Path, *, work: bool = False, embedded: bool = False) -> Iterator["httpx.Client"]:
    with ExitStack() as stack:
        # First, so that they start on other cores while this process imports the services.
        workers = stack.enter_context(closing(_start_workers())) if work else None
        _import_program()
        from stook.wiring.program import open_program
        from stook_client.transport import in_process

        program = stack.enter_context(
            open_program(hub, embedded=embedded, on_demand=True, workers=workers)
        )
        if work:
            stack.enter_context(program.run_in_background(False))
        yield stack.enter_context(in_process(program.app))


def _start_workers() -> "Workers":
    from stook.wiring.workers import import_tasks, new_workers
    from stook_runtime.settings import read_settings

    workers = new_workers(read_settings())
    workers.warm_up(import_tasks)
    return workers


@cache
def _import_program() -> None:
    """Imports the services' libraries, which `--help` and `--url` do without.

    Their objects last as long as the process, so the collector need never look at them.
    """
    gc.disable()
    with _hidden("rich"):  # structlog would import much of it, for tracebacks in colour.
        import_module("structlog")
    import_module("stook.wiring.program")
    gc.freeze()
    gc.enable()


@contextmanager
def _hidden(module: str) -> Iterator[None]:
    """Makes importing a module fail meanwhile, unless it is imported already."""
    sys.modules.setdefault(module, None)  # type: ignore[arg-type]
    try:
        yield
    finally:
        if sys.modules[module] is None:
            del sys.modules[module]


def _remote(url: str) -> "httpx.Client":
    import httpx  # Here, so that `stook --help` starts quickly.

    from stook_client.transport import default_ssl_context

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
