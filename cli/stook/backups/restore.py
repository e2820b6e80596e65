"""Restores a backup. Every service checks its part before any of them changes anything."""

import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from stook.backups import BACKED_UP, require_sources
from stook.backups.locations import opening
from stook.tasks import finish, upload
from stook.wiring.connect import connect
from stook_client.client import Client
from stook_client.models.backups import RestoreRequest
from stook_client.models.tasks import Upload
from stook_client.services.base import ServiceClient
from stook_records.errors import InvalidError, StookError
from stook_runtime.backups.archive import Manifest, unpack


def restore_from(
    place: Path | str, address: str, chosen: list[str] | None, *, replace: bool, files: bool
) -> Manifest:
    """Returns the manifest of what was restored."""
    with tempfile.TemporaryDirectory(prefix="stook-") as folder:
        with opening(address) as file:
            manifest = unpack(file, address, Path(folder))
        if chosen:
            require_sources(chosen, manifest.sources, address)
            manifest.sources = {name: manifest.sources[name] for name in chosen}
            manifest.whole = False
        if isinstance(place, Path) and files:
            _make_hub(place)
        with connect(place) as client:
            manifest.notes += _restore(client, manifest, Path(folder), replace, files)
    return manifest


def _make_hub(folder: Path) -> None:
    """Makes an empty hub.toml, which the services need to start. The backup's replaces it."""
    try:
        if not (folder / "hub.toml").exists():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "hub.toml").touch()
    except OSError as error:
        raise InvalidError(f"{folder} cannot be written: {error.strerror}.") from error


def _restore(
    client: Client, manifest: Manifest, folder: Path, replace: bool, files: bool
) -> list[str]:
    # The hub's own runs are named too, so that their findings and outputs are deleted with them.
    here = client.harvester.backups.survey(list(manifest.sources)).sources
    sources = {name: [*{*runs, *here.get(name, ())}] for name, runs in manifest.sources.items()}
    requests = []
    with ExitStack() as stack:
        for name in filter(manifest.parts.__contains__, BACKED_UP):
            service = client.service(name)
            sent = upload(service, folder / name)
            stack.callback(_discard, service, sent)
            request = RestoreRequest.model_construct(
                sources=sources,
                whole=manifest.whole,
                upload=sent,
                sha256=manifest.parts[name],
                replace=replace,
                files=files,
            )
            requests.append((service, request))
        _check(requests)
        notes = []
        for service, request in requests:
            try:
                notes += finish(service.backups.start_restore(request)).notes
            except StookError as error:
                raise StookError(f"{error}\nThe restore is unfinished. Repeat it.") from error
        return notes


def _check(requests: list[tuple[ServiceClient, RestoreRequest]]) -> None:
    tasks = [
        service.backups.start_restore(request.model_copy(update={"check": True}))
        for service, request in requests
    ]
    refusals = []
    for task in tasks:
        try:
            finish(task)
        except InvalidError as error:
            refusals.append(str(error))
    if refusals:
        raise InvalidError("\n".join([*dict.fromkeys(refusals), "Nothing was restored."]))


def _discard(service: ServiceClient, sent: Upload) -> None:
    with suppress(StookError):  # An upload that is left behind expires by itself.
        service.backups.remove_upload(sent)
