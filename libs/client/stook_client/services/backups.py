"""Calls the routes that back up and restore one service."""

import gc
from collections.abc import Iterator

from stook_client.models.backups import (
    BackupRequest,
    Packed,
    Restored,
    RestoreRequest,
    Survey,
    SurveyRequest,
)
from stook_client.models.tasks import Upload
from stook_client.routes import Routes
from stook_client.services.tasks import StartedTask, TasksClient


class BackupsClient:
    def __init__(self, routes: Routes, tasks: TasksClient) -> None:
        self._routes = routes
        self._tasks = tasks

    def survey(self, sources: list[str] | None) -> Survey:
        request = SurveyRequest.model_construct(sources=sources)
        return self._routes.post(Survey, "backups", "surveys", body=request)

    def start_backup(self, sources: dict[str, list[str]], whole: bool) -> StartedTask[Packed]:
        request = BackupRequest.model_construct(sources=sources, whole=whole)
        return self._tasks.start(Packed, "backups", request)

    def download(self, backup: Packed) -> Iterator[bytes]:
        for number in range(backup.parts):
            if number:
                gc.collect()  # httpx's cycles would hold many parts until the next collection.
            yield self._routes.content("GET", "backups", backup.id, str(number))

    def remove(self, backup: Packed) -> None:
        self._routes.content("DELETE", "backups", backup.id)

    def start_restore(self, request: RestoreRequest) -> StartedTask[Restored]:
        return self._tasks.start(Restored, "restores", request)

    def remove_upload(self, upload: Upload) -> None:
        self._routes.content("DELETE", "restores", upload.id)
