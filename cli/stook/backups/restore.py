"""Restoring a backup. Every service checks its part before any of them changes anything."""

import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from stook.backups import BACKED_UP, require_sources
from stook.backups.locations import opening
from stook.tasks import finish, upload
from stook.wiring.connect import connect
from stook_client.http import Api, Json
from stook_records.errors import InvalidError, StookError
from stook_runtime.backups.archive import Manifest, unpack


def restore_from(
    place: Path | str, address: str, chosen: list[str] | None, *, replace: bool, files: bool
) -> Manifest:
    """Gives the manifest of what was restored."""
    with tempfile.TemporaryDirectory(prefix="stook-") as folder:
        with opening(address) as file:
            manifest = unpack(file, address, Path(folder))
        if chosen:
            require_sources(chosen, manifest.sources, address)
            manifest.sources = {name: manifest.sources[name] for name in chosen}
            manifest.whole = False
        if isinstance(place, Path) and files:
            _make_hub(place)
        with connect(place) as api:
            options = {"replace": replace, "files": files, "whole": manifest.whole}
            manifest.notes += _restore(api, manifest, Path(folder), options)
    return manifest


def _make_hub(folder: Path) -> None:
    """The services need a hub.toml to start. An empty one gives way to the backup's."""
    try:
        if not (folder / "hub.toml").exists():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "hub.toml").touch()
    except OSError as error:
        raise InvalidError(f"{folder} cannot be written: {error.strerror}.") from error


def _restore(api: Api, manifest: Manifest, folder: Path, options: Json) -> list[str]:
    # The hub's own runs are named too, so that their findings and outputs go when they do.
    here = api.post("harvester", "backups", "surveys", sources=list(manifest.sources))["sources"]
    sources = {name: [*{*runs, *here.get(name, ())}] for name, runs in manifest.sources.items()}
    requests = {}
    with ExitStack() as stack:
        for service in filter(manifest.parts.__contains__, BACKED_UP):
            sent = upload(api, service, folder / service)
            stack.callback(_discard, api, service, sent["id"])
            part = {"upload": sent, "sha256": manifest.parts[service], "sources": sources}
            requests[service] = options | part
        _check(api, requests)
        notes = []
        for service, request in requests.items():
            try:
                task = finish(api, service, api.post(service, "restores", **request))
            except StookError as error:
                raise StookError(f"{error}\nThe restore is unfinished. Repeat it.") from error
            notes += task["result"]["notes"]
        return notes


def _check(api: Api, requests: dict[str, Json]) -> None:
    tasks = {
        name: api.post(name, "restores", **each, check=True) for name, each in requests.items()
    }
    refusals = []
    for service, task in tasks.items():
        try:
            finish(api, service, task)
        except InvalidError as error:
            refusals.append(str(error))
    if refusals:
        raise InvalidError("\n".join([*dict.fromkeys(refusals), "Nothing was restored."]))


def _discard(api: Api, service: str, sent: str) -> None:
    with suppress(StookError):  # What stays behind expires by itself.
        api.delete(service, "restores", sent)
