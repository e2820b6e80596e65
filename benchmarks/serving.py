"""Times `stook serve` on a hub that benchmarks.scale or benchmarks.cluster has kept.

Exits with 1 if the last page of ListRecords takes more than 1.5 times the first, if the server
is less than 3 times as fast as Sickle, if the median search or a field analysis takes more than
a second, or if eight harvesters get an error during a run. A cluster's hub needs the settings of
its servers. The run changes 1% of one source's records in the kept hub.
"""

import argparse
import sys
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks.probes.concurrent_harvests import harvest_during_a_run
from benchmarks.probes.feed_pages import time_pages
from benchmarks.probes.searches import time_field_stats, time_searches
from benchmarks.support.environments import embedded, on_cluster
from benchmarks.support.servers import started
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import endpoint
from benchmarks.workloads.hubs import Hub
from stook_client.http import Api


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.serving", description=__doc__)
    parser.add_argument("--hub", type=Path, required=True, metavar="DIR", help="the kept hub")
    parser.add_argument(
        "--rank", type=int, default=10, help="of the source to run; 1 is the largest"
    )
    options = parser.parse_args()
    try:
        hub = Hub.load(options.hub)
    except FileNotFoundError:
        parser.error(f"{options.hub} was not kept by benchmarks.scale or benchmarks.cluster")
    if not 1 <= options.rank <= len(hub.sources):
        parser.error(f"--rank must be from 1 to {len(hub.sources)}")

    environment, targets = on_cluster(hub.namespace) if hub.namespace else embedded(), Targets()
    show(f"{hub.records:,} records, {'on the cluster' if hub.namespace else 'embedded'}")
    with (
        endpoint.serving(hub.replies, urlsplit(hub.provider).port or 0),
        started(hub.folder, environment) as server,
        server.client() as client,
    ):
        time_pages(server.feed, hub.published, targets)
        time_searches(Api(client), targets)
        time_field_stats(Api(client), hub, targets)
        harvest_during_a_run(server, hub, options.rank, targets)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
