"""Making a backup. Nothing is locked: the parts count only if no service changed meanwhile."""

import gc
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO

from stook.backups import BACKED_UP, require_sources
from stook.backups.locations import creating
from stook.tasks import finish
from stook.wiring.connect import connect
from stook_client.http import Api
from stook_client.models.backups import Packed, Survey
from stook_records.errors import ConflictError, InvalidError, StookError
from stook_runtime.backups.archive import FORMAT, Manifest, pack

_ATTEMPTS = 3
_POLL_SECONDS = 2


def back_up(place: Path | str, address: str, chosen: list[str] | None, wait: float) -> Manifest:
    deadline = time.monotonic() + wait
    with connect(place) as api, creating(address) as file:
        for _ in range(_ATTEMPTS):
            surveys = _when_idle(api, chosen or None, deadline)
            if manifest := _attempt(api, chosen or None, surveys, file):
                return manifest
        raise ConflictError(
            f"Sources were run or moved during each of {_ATTEMPTS} tries, so no backup was "
            "written. Back up at a quieter time, or name fewer sources."
        )


def _survey(api: Api, chosen: list[str] | None) -> list[Survey]:
    return [Survey(**api.post(each, "backups", "surveys", sources=chosen)) for each in BACKED_UP]


def _when_idle(api: Api, chosen: list[str] | None, deadline: float) -> list[Survey]:
    while True:
        try:
            return _survey(api, chosen)
        except ConflictError as error:
            if time.monotonic() >= deadline:
                raise ConflictError(f"{error}\nWith --wait SECONDS, a backup waits.") from error
        time.sleep(_POLL_SECONDS)


def _has_changed(api: Api, chosen: list[str] | None, surveys: list[Survey]) -> bool:
    try:
        return _survey(api, chosen) != surveys
    except ConflictError:
        return True


def _attempt(
    api: Api, chosen: list[str] | None, surveys: list[Survey], file: IO[bytes]
) -> Manifest | None:
    sources: dict[str, list[str]] = {}
    for name, runs in sorted(each for survey in surveys for each in survey.sources.items()):
        sources.setdefault(name, []).extend(runs)
    if set(chosen or ()) - sources.keys():
        known = [each["source"] for each in api.each("harvester", "sources")]
        require_sources(chosen or (), [*sources, *known], "The hub")
    with ExitStack() as stack:
        try:
            parts = _dump(api, sources, chosen is None, stack)
        except InvalidError:  # A generation may have been dropped while it was read.
            if _has_changed(api, chosen, surveys):
                return None
            raise
        if _has_changed(api, chosen, surveys):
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
        pack(file, manifest, {name: _pieces(api, name, part) for name, part in parts.items()})
        return manifest


def _dump(
    api: Api, sources: dict[str, list[str]], whole: bool, stack: ExitStack
) -> dict[str, Packed]:
    """The services work side by side. They keep their parts until the stack is closed."""
    tasks = {each: api.post(each, "backups", sources=sources, whole=whole) for each in BACKED_UP}
    for service, task in tasks.items():
        stack.callback(_discard, api, service, task["id"])
    return {each: Packed(**finish(api, each, task)["result"]) for each, task in tasks.items()}


def _discard(api: Api, service: str, task: str) -> None:
    with suppress(StookError):  # What stays behind expires by itself.
        if result := api.delete(service, "tasks", task)["result"]:
            api.delete(service, "backups", result["id"])


def _pieces(api: Api, service: str, part: Packed) -> Iterator[bytes]:
    for number in range(part.parts):
        if number:
            gc.collect()  # httpx's cycles would hold many pieces until the next collection.
        yield api.get(service, "backups", part.id, str(number))
