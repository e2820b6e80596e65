"""Defines `stook stop`, which stops a source's run."""

import time

from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption
from stook.output.terminal import tell
from stook.wiring.connect import connect
from stook_records.errors import ConflictError

_POLL_SECONDS = 0.1


def stop(
    source: SourceArgument, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    """Stop a source's run. It publishes nothing.

    Example: stook stop maps
    """
    with connect(url or hub) as client:
        run = client.harvester.source(source).last_run
        if not run or run.status != "running":
            raise ConflictError(f"No run of {source} is under way.")
        run = client.harvester.stop_run(run.run)
    if run.status == "running":  # Only the indexer can end it, so the services must work.
        with connect(url or hub, work=True) as client:
            while (run := client.harvester.run(run.run)).status == "running":
                time.sleep(_POLL_SECONDS)
    late = "" if run.status == "stopped" else " before it could be stopped"
    tell(run, f"{source}: {run.status}{late} (run {run.run})", json)
