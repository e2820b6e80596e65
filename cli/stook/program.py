"""The one place where services are given their back ends."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from pathlib import Path

from starlette.types import ASGIApp

import stook_harvester.service
import stook_indexer.service
import stook_oai_provider.service
import stook_transformer.service
import stook_validator.service
from stook_index.sqlite import SqliteIndex
from stook_records.errors import InvalidError
from stook_runtime.background import working
from stook_runtime.bundles import Bundles
from stook_runtime.bus.sqlite import SqliteBus
from stook_runtime.database.sqlite import SqliteDatabase
from stook_runtime.logs import configure_logs
from stook_runtime.service import Context, Service
from stook_runtime.settings import read_settings
from stook_runtime.shell import front_door
from stook_runtime.workers import Workers


@dataclass(frozen=True, slots=True)
class Program:
    """`app` answers at once. Runs make progress only inside `working`."""

    app: ASGIApp
    working: Callable[[], AbstractContextManager[None]]


@contextmanager
def open_program(hub: Path) -> Iterator[Program]:
    settings = read_settings()
    configure_logs()
    hub = hub.resolve()
    state = _state_folder(hub)
    index = SqliteIndex(state / "index")
    builders: dict[str, Callable[[Context], Service]] = {
        "harvester": partial(stook_harvester.service.build, folder=hub),
        "validator": stook_validator.service.build,
        "transformer": stook_transformer.service.build,
        "indexer": partial(stook_indexer.service.build, index=index),
        "oai-provider": partial(stook_oai_provider.service.build, index=index),
    }
    stopping = threading.Event()
    with ExitStack() as stack:
        bus = SqliteBus(state / "bus.sqlite", timedelta(days=settings.retention_days))
        stack.callback(bus.close)
        workers = Workers(settings.workers, settings.worker_seconds, settings.worker_megabytes)
        stack.callback(workers.close)
        cache = state / "cache"
        bundles = Bundles(bus, cache / "bundles")
        services = []
        for name, build in builders.items():
            database = stack.enter_context(closing(SqliteDatabase(state / f"{name}.sqlite")))
            services.append(
                build(Context(settings, database, bus, workers, bundles, cache, stopping))
            )
        yield Program(front_door(services), partial(working, services, bus, stopping))


def _state_folder(hub: Path) -> Path:
    if not (hub / "hub.toml").is_file():
        raise InvalidError(
            f"{hub} is not a hub: it has no hub.toml. Name one with --hub, or make one with "
            "`stook init DIR`."
        )
    state = hub / ".stook"
    try:
        state.mkdir(exist_ok=True)
        (state / ".gitignore").write_text("*\n")
    except OSError as error:
        raise InvalidError(f"{state} cannot be written: {error.strerror}.") from error
    return state
