"""Finds the run that a report is about."""

from collections.abc import Callable

from stook_client.client import Client
from stook_client.models.harvester.runs import RunStatus

_PAGE = 20  # The run that is wanted is nearly always among the newest.


def has_records(run: RunStatus) -> bool:
    return run.status != "running" and run.harvested > 0


def newest_run(
    client: Client, source: str, matches: Callable[[RunStatus], bool]
) -> tuple[RunStatus | None, bool]:
    """Returns the newest run that matches, if any, and whether there are later runs.

    Raises `NotFoundError` if none matches and the hub has no such source.
    """
    for later, run in enumerate(client.harvester.runs(source).in_pages_of(_PAGE)):
        if matches(run):
            return run, later > 0
    client.harvester.source(source)
    return None, False
