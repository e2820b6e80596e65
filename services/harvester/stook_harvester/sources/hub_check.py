"""Finds the mistakes in the hub's settings files, for `stook doctor`."""

from stook_client.models.harvester.sources import SourceStatus
from stook_harvester.hub import Hub
from stook_harvester.runs.planner import check_files
from stook_harvester.sources.status import Sources
from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean


def check_hub(hub: Hub, sources: Sources) -> None:
    """Raise every mistake in the hub's settings files."""
    names = hub.source_names()
    errors = [error for each in sources.statuses(names) if (error := _mistake(hub, each))]
    errors += (
        f'hub.toml: the subset {key} names "{name}", which is no source.'
        + did_you_mean(name, names)
        for key, subset in hub.config().subsets.items()
        for name in subset.sources
        if name not in names
    )
    if errors:
        raise InvalidError("\n".join(errors))


def _mistake(hub: Hub, status: SourceStatus) -> str | None:
    if status.schedule:  # Nobody will be there to see that it cannot start.
        try:
            check_files(hub.source(status.source), hub.folder)
        except InvalidError as error:
            return str(error)
    return status.error
