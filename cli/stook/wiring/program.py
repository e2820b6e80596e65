"""Builds the services and gives them their back ends. No other module does that."""

import functools
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

import httpx

from stook.commands import SERVICES, ServiceName
from stook.wiring.backends import Backends, backends_for, require_hub
from stook.wiring.workers import new_workers
from stook_client.client import Client
from stook_client.transport import in_process
from stook_index import Index
from stook_index.values import Generation
from stook_records import Topic
from stook_records.errors import InvalidError
from stook_runtime.bundles import Bundles
from stook_runtime.http.auth import Authentication
from stook_runtime.http.dispatcher import ServiceDispatcher
from stook_runtime.http.tokens import TokenCache
from stook_runtime.once import once
from stook_runtime.process.background import run_in_background
from stook_runtime.process.logs import configure_logs
from stook_runtime.process.memory import MemoryTrimmer
from stook_runtime.process.retry import retry_outages
from stook_runtime.process.workers import Workers
from stook_runtime.service import Context, PeriodicJob, Service
from stook_runtime.settings import read_settings

_TOKEN_REFRESH_SECONDS = 10
_TRIM_SECONDS = 1


@dataclass(frozen=True, slots=True)
class Program:
    """`app` answers at once, and checks no token. Runs advance only inside `run_in_background`.

    Its argument says whether the program is a server, since only a server starts scheduled runs.
    """

    app: ServiceDispatcher
    token_cache: TokenCache
    run_in_background: Callable[[bool], AbstractContextManager[None]]


@contextmanager
def open_program(
    hub: Path,
    only: ServiceName | None = None,
    *,
    embedded: bool = False,
    on_demand: bool = False,
    workers: Workers | None = None,
) -> Iterator[Program]:
    """Builds every service, or `only` one. A single one logs JSON and waits for its database.

    With `on_demand`, as for a command, each part of a service is built only when it is needed,
    and the console does no background work. The caller may have started the `workers` already.
    """
    settings = read_settings()
    level = logging.INFO if only or settings.log_format else logging.WARNING
    configure_logs(level, settings.log_format or ("json" if only else "text"))
    backends = backends_for(
        settings.model_copy(update={"kafka": ""}) if embedded else settings, hub
    )
    stopping = threading.Event()
    with ExitStack() as stack:
        cache = Path(stack.enter_context(backends.cache()))
        bus = stack.enter_context(closing(backends.bus()))
        workers = workers or stack.enter_context(closing(new_workers(settings)))
        bundles = Bundles(bus, cache / "bundles")

        opening = threading.Lock()

        @functools.cache
        def http_to_services() -> httpx.Client:
            if not only:
                return stack.enter_context(
                    in_process(Authentication(app, token_cache, on_loopback=False))
                )
            if not settings.services_url:
                raise InvalidError(
                    "Set STOOK_SERVICES_URL to the address of the front door, "
                    "so that this service can call the others."
                )
            return stack.enter_context(httpx.Client(base_url=settings.services_url, timeout=600))

        def client_for(token: str) -> Client:
            """Returns the client by which the console or the harvester calls the other services."""
            with opening:
                return Client(http_to_services(), token)

        names = [only] if only else SERVICES
        arguments = _build_arguments(
            backends,
            hub,
            names,
            client_for,
            bool(settings.services_url or not only),
            None if only else lambda: services["oai-provider"](),
        )

        def build(name: ServiceName) -> Service:
            if name == "oai-provider" and not only:
                services["harvester"]()  # At its start, it tells the provider what hub.toml says.
            module = import_module(f"stook_{name.replace('-', '_')}.service")
            database = stack.enter_context(closing(backends.database(name)))
            context = Context(settings, database, bus, workers, bundles, cache, stopping)
            service: Service = module.build(context, *arguments.get(name, ()))
            return service

        services: dict[str, Callable[[], Service]] = {
            name: once(partial(build, name)) for name in names
        }
        if only:
            retry_outages(services[only], stopping)
        token_cache = stack.enter_context(closing(TokenCache(bus)))
        app = ServiceDispatcher(services)
        if not on_demand:
            app.load()
        working = [services[name] for name in names if name != "console" or not on_demand]
        yield Program(app, token_cache, partial(_in_background, working, token_cache, stopping))


def _in_background(
    services: Sequence[Callable[[], Service]],
    token_cache: TokenCache,
    stopping: threading.Event,
    serving: bool,
) -> AbstractContextManager[None]:
    periodic_jobs = [
        PeriodicJob(token_cache.refresh, _TOKEN_REFRESH_SECONDS, topic=Topic.ACCESS),
        PeriodicJob(MemoryTrimmer().trim, _TRIM_SECONDS),
    ]
    return run_in_background([each() for each in services], periodic_jobs, stopping, serving)


def _build_arguments(
    backends: Backends,
    hub: Path,
    names: Sequence[ServiceName],
    client_for: Callable[[str], Client],
    knows_address: bool,
    provider: Callable[[], Service] | None,
) -> dict[ServiceName, list[object]]:
    """Returns what each service's `build` takes after its context.

    `provider` is given if the OAI provider shares this process with the indexer.
    """
    folder = require_hub(hub) if "harvester" in names else hub
    index = backends.index()
    return {
        "harvester": [folder, client_for if knows_address else None],
        "indexer": [index, provider and partial(_prepare_feeds, provider, index)],
        "oai-provider": [index],
        "console": [client_for],
    }


def _prepare_feeds(
    provider: Callable[[], Service], index: Index, generations: Sequence[Generation]
) -> None:
    from stook_oai_provider.service import prepare_feeds

    prepare_feeds(provider().context, index, generations)
