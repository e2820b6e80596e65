"""Declares the routes that back up and restore a service. All of them need the role admin."""

import hashlib
import secrets
import tempfile
from functools import partial
from typing import IO, Annotated

from fastapi import Path, Response
from sqlalchemy import delete

from stook_client.models.backups import (
    BackupRequest,
    Packed,
    Restored,
    RestoreRequest,
    Survey,
    SurveyRequest,
)
from stook_client.models.tasks import UPLOAD_ID, Task
from stook_client.models.values import Number
from stook_records.errors import InvalidError
from stook_records.limits import MIB
from stook_runtime.backups.handler import BackupHandler
from stook_runtime.backups.parts import reading_part, writing_part
from stook_runtime.http.actors import Actor
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.tasks.api import BYTES, CONTENT
from stook_runtime.tasks.queue import Job, Tasks

FileId = Annotated[str, Path(pattern=UPLOAD_ID)]

_SOURCES = {"maps": ["20260105-093000-4be1a7"]}
BACKUP_EXAMPLES = [
    SurveyRequest(sources=["maps"]),
    Survey(sources=_SOURCES, mark="5d41402abc4b2a76"),
    BackupRequest(sources=_SOURCES),
    RestoreRequest.model_validate(
        {"sources": _SOURCES, "upload": {"id": "7c" * 16, "parts": 1}, "sha256": "e3" * 32}
    ),
]


def backup_routes(handler: BackupHandler, tasks: Tasks) -> Router:
    router = Router()
    start_backup = tasks.offer("backup", BackupRequest, partial(_back_up, handler, tasks))
    start_restore = tasks.offer("restore", RestoreRequest, partial(_restore, handler, tasks))

    @router.post("/backups/surveys")
    @needs("admin")
    def survey_for_backup(request: SurveyRequest) -> Survey:
        """The harvester answers 409 while one of the sources has a run under way."""
        return handler.survey(request.sources)

    @router.post("/backups", status_code=202)
    @needs("admin")
    def back_up(request: BackupRequest, actor: Actor) -> Task:
        """Its result has the `id`, `parts` and `sha256` of a file, and `notes` on what it lacks."""
        return start_backup(request, actor)

    @router.get("/backups/{backup}/{part}", response_class=Response, responses={200: CONTENT})
    @needs("admin")
    def get_backup_part(backup: FileId, part: Number) -> Response:
        return Response(tasks.files.get(_private(backup), part), media_type=BYTES)

    @router.delete("/backups/{backup}", status_code=204)
    @needs("admin")
    def remove_backup(backup: FileId) -> None:
        tasks.files.remove(_private(backup))

    @router.post("/restores", status_code=202)
    @needs("admin")
    def restore(request: RestoreRequest, actor: Actor) -> Task:
        """Its result has `notes`. It takes the place of any restore that is unfinished."""
        # A restore that a crash left unfinished would otherwise resume later and undo newer work.
        unfinished = delete(handler.layout.tasks.tasks).filter_by(kind="restore", status="running")
        with handler.database.write() as connection:
            connection.execute(unfinished)
        return start_restore(request, actor)

    @router.delete("/restores/{upload}", status_code=204)
    @needs("admin")
    def remove_restored_upload(upload: FileId) -> None:
        """A restore keeps its upload, so that one upload serves the check and the real thing."""
        tasks.files.remove(upload)

    return router


def _private(backup: str) -> str:
    """Name a backup's file so that no other route reaches it.

    Any viewer may read a task's own output.
    """
    return f"backup.{backup}"


def _back_up(handler: BackupHandler, tasks: Tasks, request: BackupRequest, job: Job) -> Packed:
    name = secrets.token_hex(16)
    with tempfile.TemporaryFile() as file:
        with writing_part(file, handler.layout.migrations) as part:
            notes = handler.dump(request, part, job)
        digest = _digest(file)
        parts = tasks.files.store(_private(name), file)
    return Packed(id=name, parts=parts, sha256=digest, notes=notes)


def _restore(handler: BackupHandler, tasks: Tasks, request: RestoreRequest, job: Job) -> Restored:
    with (
        handler.database.lock("restore"),
        tasks.files.open(request.upload.id, request.upload.parts) as file,
    ):
        job.advance(0)  # Raises if a newer restore has replaced this one.
        if _digest(file) != request.sha256:
            raise InvalidError("The backup was damaged on its way to the hub. Restore it again.")
        with reading_part(file, handler.layout.migrations) as part:
            handler.check(request, part)
            return Restored(notes=[] if request.check else handler.load(request, part, job))


def _digest(file: IO[bytes]) -> str:
    file.seek(0)
    digest = hashlib.sha256()
    while data := file.read(MIB):
        digest.update(data)
    file.seek(0)
    return digest.hexdigest()
