"""Declares the routes that read and change the hub's files.

Even reading needs the role editor, since the files may hold passwords.
"""

from typing import Annotated

from fastapi import Path, Query

from stook_client.models.harvester.hub_files import (
    DataUpload,
    FileChange,
    FileSettings,
    HubFile,
    ListedFile,
    SettingsChange,
)
from stook_client.models.paging import Page
from stook_client.models.tasks import Upload
from stook_harvester.hub.editor import Editor, source_path
from stook_runtime.http.paging import Window, page_of_list
from stook_runtime.http.parameters import SourceName
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.tasks.files import Files

FilePath = Annotated[str, Path(examples=["transforms/maps.xsl"])]


_VERSION = "5e" * 32
_HARVEST = {"kind": "oai", "url": "https://example.edu/oai"}
HUB_EXAMPLES = [
    ListedFile("transforms/maps.xsl", 2140),
    HubFile("hub.toml", 'name = "Our hub"\n', _VERSION),
    FileChange(text='name = "Our hub"\n', version=_VERSION),
    FileSettings("sources/maps.toml", {"harvest": _HARVEST}, _VERSION),
    SettingsChange(changes={"harvest": {"sets": ["maps"], "delay": None}}, version=_VERSION),
    DataUpload(name="quilts.csv", upload=Upload(id="7a" * 16, parts=1)),
]


def hub_routes(editor: Editor, files: Files) -> Router:
    router = Router(prefix="/hub")

    @router.get("/files")
    @needs("editor")
    def list_files(window: Window) -> Page[ListedFile]:
        """Settings, rules and tests: not hidden files, links, large files or what is harvested."""
        return page_of_list(editor.files(), lambda file: file.path, window)

    @router.get("/files/{path:path}")
    @needs("editor")
    def get_file(path: FilePath) -> HubFile:
        return editor.read(path)

    @router.put("/files/{path:path}")
    @needs("editor")
    def put_file(path: FilePath, change: FileChange) -> HubFile:
        """409 if the file is no longer at `version`. 422 for a mistake in a settings file."""
        return editor.write(path, change.text, change.version)

    @router.delete("/files/{path:path}", status_code=204)
    @needs("editor")
    def delete_file(path: FilePath, version: Annotated[str, Query(examples=[_VERSION])]) -> None:
        """Deleting a source's file leaves its records in the feeds."""
        editor.delete(path, version)

    @router.get("/sources/{source}")
    @needs("editor")
    def get_settings(source: SourceName) -> FileSettings:
        return editor.settings(source_path(source))

    @router.patch("/sources/{source}")
    @needs("editor")
    def patch_settings(source: SourceName, change: SettingsChange) -> FileSettings:
        """Change some keys, and keep the file's comments and order. It answers as `put_file`."""
        return editor.patch(source_path(source), change.changes, change.version)

    @router.get("/settings")
    @needs("editor")
    def get_hub_settings() -> FileSettings:
        return editor.settings("hub.toml")

    @router.patch("/settings")
    @needs("editor")
    def patch_hub_settings(change: SettingsChange) -> FileSettings:
        """As `patch_settings`, for hub.toml."""
        return editor.patch("hub.toml", change.changes, change.version)

    @router.post("/data", status_code=201)
    @needs("editor")
    def keep_data(request: DataUpload) -> ListedFile:
        """Put an upload in the hub's `data` folder, for a source to name as its `path`."""
        with files.open(request.upload.id, request.upload.parts) as content:
            kept = ListedFile(editor.keep_data(request.name, content), content.tell())
        files.remove(request.upload.id)
        return kept

    return router
