"""`stook stop`."""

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
    with connect(url or hub) as api:
        run = api.get("harvester", "sources", source)["last_run"]
        if not run or run["status"] != "running":
            raise ConflictError(f"No run of {source} is under way.")
        run = api.post("harvester", "runs", run["run"], "stop")
    if run["status"] == "running":  # The indexer has the last word, so the services must run.
        with connect(url or hub, work=True) as api:
            while (run := api.get("harvester", "runs", run["run"]))["status"] == "running":
                time.sleep(_POLL_SECONDS)
    late = "" if run["status"] == "stopped" else " before it could be stopped"
    tell(run, f"{source}: {run['status']}{late} (run {run['run']})", json)
