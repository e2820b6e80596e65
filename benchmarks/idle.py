"""Measures the processor time of a served hub of 300 small sources: idle, and for its home page.

Exits with 1 if an idle `stook serve` or service takes 1% of a core or more, or if the embedded
console's home page takes over a tenth of the processor time that it takes in 0.1.0.
Needs STOOK_TEST_AGGREGATOR_MDX, and for --cluster `export $(deploy/stack up)`.
"""

import argparse
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from benchmarks.support.deployment import deployed
from benchmarks.support.disk import scratch
from benchmarks.support.environments import embedded
from benchmarks.support.programs import CURRENT, Program, add_alone_option, compared
from benchmarks.support.resource_usage import Meter
from benchmarks.support.servers import Server, started
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import pa_digital
from benchmarks.workloads.hubs import Hub, provided
from benchmarks.workloads.sources import Source
from stook_client.http import Api

_MOST_PERCENT = 1
_MOST_HOME_PAGE_SHARE = 0.1
_HOME_PAGES = 10
_SETTLING_SECONDS = 5


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.idle", description=__doc__)
    parser.add_argument("--sources", type=int, default=300, help="in the hub")
    parser.add_argument(
        "--run", type=int, help="run only so many; Solr makes a collection for each"
    )
    parser.add_argument("--seconds", type=float, default=30, help="to measure for")
    parser.add_argument("--cluster", action="store_true", help="on Kafka, PostgreSQL and Solr")
    add_alone_option(parser)
    options, targets = parser.parse_args(), Targets()
    platform = next(iter(pa_digital.SOURCES))
    sources = [Source(f"library{n}", platform, 5) for n in range(options.sources)]
    home_pages = []
    for program in compared(options.alone):
        show(program.name)
        with (
            scratch() as folder,
            provided(folder / "hub", pa_digital.checkout(), sources) as hub,
            _servers(hub, program, options.cluster) as servers,
        ):
            _run(servers.get("harvester") or servers["serve"], sources[: options.run])
            time.sleep(_SETTLING_SECONDS)
            shares = _percents_of_a_core(servers, options.seconds)
            if not options.cluster:
                home_pages.append(_home_page_seconds(servers["serve"], sources))
                show(f"  The home page: {home_pages[-1]:.3f} s of processor")
        for name, percent in shares.items():
            if program == CURRENT:
                targets.at_most(f"{name}, % of a core", percent, _MOST_PERCENT)
            else:
                show(f"  {name}, % of a core: {percent:.2f}")
    if len(home_pages) > 1:
        share = home_pages[1] / home_pages[0]
        targets.at_most("The home page's time against 0.1.0's", share, _MOST_HOME_PAGE_SHARE)
    return targets.exit_status


@contextmanager
def _servers(hub: Hub, program: Program, cluster: bool) -> Iterator[Mapping[str, Server]]:
    if cluster:
        with deployed(hub, program=program) as services:
            yield services
    else:
        with started(hub.folder, embedded(), program=program) as server:
            yield {"serve": server}


def _run(harvester: Server, sources: Sequence[Source]) -> None:
    with harvester.client() as http:
        api = Api(http)
        for run in [api.post("harvester", "sources", each.name, "runs") for each in sources]:
            while api.get("harvester", "runs", run["run"])["status"] == "running":
                time.sleep(0.5)


def _home_page_seconds(server: Server, sources: Sequence[Source]) -> float:
    meter = Meter(server.pid)
    with server.client() as http:
        page = http.get("/").raise_for_status().text  # The first compiles the templates.
        if not all(each.name in page for each in sources):
            sys.exit("The home page does not list every source.")
        before = meter.processor_seconds()
        for _ in range(_HOME_PAGES):
            http.get("/").raise_for_status()
    return (meter.processor_seconds() - before) / _HOME_PAGES


def _percents_of_a_core(servers: Mapping[str, Server], seconds: float) -> dict[str, float]:
    meters = {name: Meter(server.pid) for name, server in servers.items()}
    before = {name: meter.processor_seconds() for name, meter in meters.items()}
    time.sleep(seconds)
    return {
        name: (meter.processor_seconds() - before[name]) / seconds * 100
        for name, meter in meters.items()
    }


if __name__ == "__main__":
    sys.exit(main())
