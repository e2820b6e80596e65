"""Times a run of 10 records alone, behind the harvests of large runs, and behind their batches.

Exits with 1 if it waits longer than 10 batches of the large runs take. Needs
STOOK_TEST_AGGREGATOR_MDX, and for --cluster `export $(deploy/stack up)`.
"""

import argparse
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from benchmarks.support.deployment import deployed
from benchmarks.support.disk import scratch
from benchmarks.support.environments import embedded
from benchmarks.support.programs import CURRENT, Program, add_alone_option, compared
from benchmarks.support.servers import Server, started
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import pa_digital
from benchmarks.workloads.hubs import Hub, provided, rate
from benchmarks.workloads.sources import Source
from stook_client.http import Api
from stook_records.limits import BATCH_RECORDS

_MOST_BATCHES = 10
_POLL_SECONDS = 0.1


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fairness", description=__doc__)
    parser.add_argument("--records", type=int, default=20_000, help="in each large source")
    parser.add_argument("--sources", type=int, default=6, help="how many large ones")
    parser.add_argument("--cluster", action="store_true", help="on Kafka, PostgreSQL and Solr")
    add_alone_option(parser)
    options, targets = parser.parse_args(), Targets()
    platform = next(iter(pa_digital.SOURCES))
    large = [Source(f"large{n}", platform, options.records) for n in range(options.sources)]
    sources = [*large, Source("small", platform, 10)]
    for program in compared(options.alone):
        show(program.name)
        with (
            scratch() as folder,
            provided(folder / "hub", pa_digital.checkout(), sources) as hub,
            _harvester(hub, program, options.cluster) as server,
            server.client() as http,
        ):
            waited = _batches_waited(Api(http), large)
        if program == CURRENT:
            targets.at_most("The longer wait, in batches", waited, _MOST_BATCHES)
    return targets.exit_status


@contextmanager
def _harvester(hub: Hub, program: Program, cluster: bool) -> Iterator[Server]:
    if cluster:
        with deployed(hub, program=program) as services:
            yield services["harvester"]
    else:
        with started(hub.folder, embedded(), program=program) as server:
            yield server


def _batches_waited(api: Api, large: Sequence[Source]) -> float:
    alone = min(_time_small_run(api) for _ in range(3))  # The first ones start the workers.
    show(f"  Alone: {alone:.1f} s")
    began = time.perf_counter()
    runs = [_start(api, each.name) for each in large]
    behind = {"harvests": _time_small_run(api)}
    while not any(api.get("harvester", "runs", run)["settled"] for run in runs):
        time.sleep(_POLL_SECONDS)
    behind["batches"] = _time_small_run(api)
    for run in runs:
        _finish(api, run)
    seconds, records = time.perf_counter() - began, sum(each.size for each in large)
    show(f"  The large runs: {rate(records, seconds)}")
    waits = {what: (s - alone) / (seconds / records * BATCH_RECORDS) for what, s in behind.items()}
    for what, batches in waits.items():
        show(f"  Behind their {what}: {behind[what]:.1f} s, a wait of {batches:.1f} batches")
    return max(waits.values())


def _time_small_run(api: Api) -> float:
    began = time.perf_counter()
    _finish(api, _start(api, "small"))
    return time.perf_counter() - began


def _start(api: Api, source: str) -> str:
    return str(api.post("harvester", "sources", source, "runs", full=True)["run"])


def _finish(api: Api, run: str) -> None:
    while (status := api.get("harvester", "runs", run))["status"] == "running":
        time.sleep(_POLL_SECONDS)
    if status["status"] != "done":
        sys.exit(f"The run of {status['source']} is {status['status']}: {status['error']}")


if __name__ == "__main__":
    sys.exit(main())
