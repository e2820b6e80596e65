"""Times a run on the cluster, with a process for each service, and measures each process."""

import os
import secrets
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.support.environments import on_cluster
from benchmarks.support.programs import CURRENT, Program
from benchmarks.support.resource_usage import Meter
from benchmarks.support.servers import Server, started
from benchmarks.support.targets import Targets, show
from benchmarks.workloads.hubs import Hub, rate
from stook.commands import SERVICES
from stook_client.http import Api

# The names of their folders in the stack's. ZooKeeper runs inside Solr's process.
SERVERS = ("kafka", "postgres", "solr")

_SAMPLE_SECONDS = 2
_POLL_SECONDS = 0.5
_SETTLING_SECONDS = 15  # A service is ready before its consumers have been given partitions.


@dataclass(frozen=True, slots=True)
class Timing:
    """`processor_seconds` is the sum over the services and the servers."""

    seconds: float
    processor_seconds: float


@contextmanager
def deployed(
    hub: Hub, transformers: int = 1, workers: str = "", program: Program = CURRENT
) -> Iterator[dict[str, Server]]:
    """The services by name, in a new namespace. `workers` is each transformer's STOOK_WORKERS."""
    hub.namespace = f"b{secrets.token_hex(4)}"
    hub.save()
    environment = on_cluster(hub.namespace)
    own = {"transformer": {"STOOK_WORKERS": workers}} if workers else {}
    replicas = {str(name): name for name in SERVICES}
    replicas |= {f"transformer {number}": "transformer" for number in range(2, transformers + 1)}
    with ExitStack() as stack:
        services = {
            name: stack.enter_context(
                started(hub.folder, environment | own.get(kind, {}), kind, program)
            )
            for name, kind in replicas.items()
        }
        time.sleep(_SETTLING_SECONDS)
        yield services


def time_run(hub: Hub, services: Mapping[str, Server], stack: Path, targets: Targets) -> Timing:
    """Measure from the start of the first source's run until the feed shows the last."""
    meters = {name: Meter(service.pid) for name, service in services.items()}
    for name in SERVERS:
        pid = int((stack / f"{name}.pid").read_text().split()[0])
        meters[name] = Meter(pid, shared=name == "postgres")
    os.sync()
    before = {name: meter.processor_seconds() for name, meter in meters.items()}
    with _watching(list(meters.values())):
        began = time.perf_counter()
        _run_sources(hub, services["harvester"])
        published = services["oai-provider"].published()
        seconds = time.perf_counter() - began

    show(f"  {rate(hub.records, seconds)}")
    costs = {
        name: (meter.processor_seconds() - before[name], meter.peak_megabytes)
        for name, meter in meters.items()
    }
    costs["in all"] = sum(s for s, _ in costs.values()), sum(mb for _, mb in costs.values())
    for name, (spent, megabytes) in costs.items():
        each = spent / hub.records * 1000
        show(
            f"  {name:<14}{spent:8,.1f} s of processor {each:7.3f} ms a record {megabytes:7,.0f} MB"
        )
    targets.exactly("Published", published, hub.published)
    return Timing(seconds, costs["in all"][0])


def _run_sources(hub: Hub, harvester: Server) -> None:
    """Use only routes that every version has. `stook run` would need a proxy for the services."""
    with harvester.client() as http:
        api = Api(http)
        for run in [api.post("harvester", "sources", each.name, "runs") for each in hub.sources]:
            while (status := api.get("harvester", "runs", run["run"]))["status"] == "running":
                time.sleep(_POLL_SECONDS)
            if status["status"] != "done":
                show(f"  {status['source']} {status['status']}: {status['error']}")


@contextmanager
def _watching(meters: list[Meter]) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        while not done.is_set():
            for meter in meters:
                meter.sample()
            done.wait(_SAMPLE_SECONDS)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
