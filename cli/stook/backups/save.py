"""Makes a backup. It locks nothing, and starts again if a service changes meanwhile."""

import time
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO

from stook.backups import BACKED_UP, require_sources
from stook.backups.locations import creating
from stook.tasks import finish
from stook.wiring.connect import connect
from stook_client.client import Client
from stook_client.models.backups import Packed, Survey
from stook_client.services.base import ServiceClient
from stook_client.services.tasks import StartedTask
from stook_records.errors import ConflictError, InvalidError, StookError
from stook_runtime.backups.archive import FORMAT, Manifest, pack

_ATTEMPTS = 3
_POLL_SECONDS = 2


def back_up(place: Path | str, address: str, chosen: list[str] | None, wait: float) -> Manifest:
    deadline = time.monotonic() + wait
    with connect(place) as client, creating(address) as file:
        for _ in range(_ATTEMPTS):
            surveys = _when_idle(client, chosen or None, deadline)
            if manifest := _attempt(client, chosen or None, surveys, file):
                return manifest
        raise ConflictError(
            f"Sources were run or moved during each of {_ATTEMPTS} tries, so no backup was "
            "written. Back up at a quieter time, or name fewer sources."
        )


def _survey(client: Client, chosen: list[str] | None) -> list[Survey]:
    return [client.service(each).backups.survey(chosen) for each in BACKED_UP]


def _when_idle(client: Client, chosen: list[str] | None, deadline: float) -> list[Survey]:
    while True:
        try:
            return _survey(client, chosen)
        except ConflictError as error:
            if time.monotonic() >= deadline:
                raise ConflictError(f"{error}\nWith --wait SECONDS, a backup waits.") from error
        time.sleep(_POLL_SECONDS)


def _has_changed(client: Client, chosen: list[str] | None, surveys: list[Survey]) -> bool:
    try:
        return _survey(client, chosen) != surveys
    except ConflictError:
        return True


def _attempt(
    client: Client, chosen: list[str] | None, surveys: list[Survey], file: IO[bytes]
) -> Manifest | None:
    sources: dict[str, list[str]] = {}
    for name, runs in sorted(each for survey in surveys for each in survey.sources.items()):
        sources.setdefault(name, []).extend(runs)
    if set(chosen or ()) - sources.keys():
        known = [each.source for each in client.harvester.sources()]
        require_sources(chosen or (), [*sources, *known], "The hub")
    with ExitStack() as stack:
        try:
            parts = _dump(client, sources, chosen is None, stack)
        except InvalidError:  # A generation may have been dropped while it was read.
            if _has_changed(client, chosen, surveys):
                return None
            raise
        if _has_changed(client, chosen, surveys):
            return None
        manifest = Manifest(
            format=FORMAT,
            stook=version("stook"),
            created=datetime.now(UTC),
            whole=chosen is None,
            sources=sources,
            parts={service: part.sha256 for service, part in parts.items()},
            notes=[note for part in parts.values() for note in part.notes],
        )
        contents = {name: client.service(name).backups.download(p) for name, p in parts.items()}
        pack(file, manifest, contents)
        return manifest


def _dump(
    client: Client, sources: dict[str, list[str]], whole: bool, stack: ExitStack
) -> dict[str, Packed]:
    """Has all services make their parts at once. They keep them until the stack is closed."""
    tasks = {each: client.service(each).backups.start_backup(sources, whole) for each in BACKED_UP}
    for name, task in tasks.items():
        stack.callback(_discard, client.service(name), task)
    return {name: finish(task) for name, task in tasks.items()}


def _discard(service: ServiceClient, task: StartedTask[Packed]) -> None:
    with suppress(StookError):  # A part that is left behind expires by itself.
        if packed := task.remove():
            service.backups.remove(packed)
