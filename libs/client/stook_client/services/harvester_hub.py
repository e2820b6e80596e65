"""Calls the harvester's routes that read and change the hub's files."""

from collections.abc import Mapping
from typing import IO

from stook_client.models.harvester.hub_files import (
    DataUpload,
    FileChange,
    FileSettings,
    HubFile,
    ListedFile,
    SettingsChange,
)
from stook_client.models.harvester.imports import Import, ImportRequest
from stook_client.routes import Routes


class HubClient:
    """A change names the `version` that was read, or None to make a new file."""

    def __init__(self, routes: Routes) -> None:
        self._routes = routes

    def file(self, path: str) -> HubFile:
        return self._routes.get(HubFile, "hub", "files", *path.split("/"))

    def write_file(self, path: str, text: str, version: str | None) -> HubFile:
        change = FileChange.model_construct(text=text, version=version)
        return self._routes.put(HubFile, "hub", "files", *path.split("/"), body=change)

    def settings(self) -> FileSettings:
        return self._routes.get(FileSettings, "hub", "settings")

    def change_settings(self, changes: Mapping[str, object], version: str | None) -> FileSettings:
        change = SettingsChange.model_construct(changes=dict(changes), version=version)
        return self._routes.patch(FileSettings, "hub", "settings", body=change)

    def source_settings(self, source: str) -> FileSettings:
        return self._routes.get(FileSettings, "hub", "sources", source)

    def change_source_settings(
        self, source: str, changes: Mapping[str, object], version: str | None
    ) -> FileSettings:
        change = SettingsChange.model_construct(changes=dict(changes), version=version)
        return self._routes.patch(FileSettings, "hub", "sources", source, body=change)

    def add_data(self, name: str, file: IO[bytes]) -> ListedFile:
        """Uploads a file into the hub's `data` folder."""
        request = DataUpload.model_construct(name=name, upload=self._routes.upload(file))
        return self._routes.post(ListedFile, "hub", "data", body=request)

    def import_pa_digital(self, variables: Mapping[str, object], rules: str | None) -> Import:
        request = ImportRequest.model_construct(variables=dict(variables), rules=rules)
        return self._routes.post(Import, "hub", "imports", "pa-digital", body=request)
