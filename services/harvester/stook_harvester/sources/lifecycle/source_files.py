"""Edits the hub's files to clone, move, annotate, rename or delete a source.

Each step of a renaming is safe to repeat.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from stook_harvester.hub import Hub
from stook_harvester.hub.editor import Editor, source_path
from stook_harvester.hub.lineage import Lineage
from stook_harvester.hub.toml_patch import patched
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_rules.toml_file import TomlFile


class SourceFiles:
    def __init__(self, hub: Hub, editor: Editor) -> None:
        self._hub = hub
        self._editor = editor

    def clone(self, name: str, new: str) -> None:
        config = self._hub.source(name).config
        self.require_free(new)
        changes: dict[str, Any] = {"original_name": None}
        if config.publish.auto_promote:  # Or its first run would double the records in prod.
            changes["publish"] = {"auto_promote": False}
        self._editor.write(source_path(new), self._text(name, changes), None)

    def move(self, name: str, organization: str) -> None:
        self._hub.source(name)
        self._patch(source_path(name), lambda _: {"organization": organization})

    def note(self, name: str, text: str) -> None:
        def added(settings: dict[str, Any]) -> dict[str, Any]:
            return {"notes": f"{settings.get('notes', '').rstrip()}\n{text}".lstrip()}

        self._hub.source(name)
        self._patch(source_path(name), added)

    def require_free(self, new: str, wanted_by: str | None = None) -> None:
        source_path(new)
        for name in self._hub.source_names():
            if name.lower() == new.lower():  # Some disks ignore case.
                raise ConflictError(f"The hub has a source {name} already. Choose another name.")
            with suppress(InvalidError):
                if name != wanted_by and self._hub.source(name).original_name == new:
                    raise ConflictError(
                        f"{name} was once called {new}, and its ids still have that name. "
                        "Choose another."
                    )

    def begin_renaming(self, name: str, new: str) -> None:
        """Make the changes that suit both names, so that no subset loses the source meanwhile."""
        original = self._hub.source(name).original_name
        self._patch(source_path(name), lambda _: {"original_name": original})
        self._replace_in_subsets(name, [name, new])

    def abandon_renaming(self, name: str, new: str) -> None:
        self._replace_in_subsets(new, [name])

    def finish_renaming(self, name: str, new: str) -> None:
        def renamed(settings: dict[str, Any]) -> dict[str, Any]:
            harvest = settings["harvest"]
            listed = harvest["sources"]
            changes: dict[str, Any] = {
                "sources": new if listed == name else _replaced(listed, name, [new])
            }
            if name in harvest.get("each", ()):
                changes["each"] = {name: None, new: harvest["each"][name]}
            return {"harvest": changes}

        if name in (names := self._hub.source_names()):
            is_back = self._hub.source(name).original_name == new
            text = self._text(name, {"original_name": None} if is_back else {})
            if new not in names or self._editor.read(source_path(new)).text != text:
                self._editor.write(source_path(new), text, None)
        for each in Lineage(self._hub).derived_from(name):
            self._patch(source_path(each), renamed)
        self._replace_in_subsets(name, [new])
        self.remove(name)

    def remove(self, name: str) -> None:
        path = source_path(name)
        with suppress(NotFoundError):
            self._editor.delete(path, self._editor.read(path).version)

    def _replace_in_subsets(self, name: str, new: Sequence[str]) -> None:
        def replaced(_: object) -> dict[str, Any]:
            subsets = self._hub.config().subsets.items()
            return {
                "subsets": {
                    key: {"sources": _replaced(subset.sources, name, new)}
                    for key, subset in subsets
                    if name in subset.sources
                }
            }

        if any(name in subset.sources for subset in self._hub.config().subsets.values()):
            self._patch("hub.toml", replaced)

    def _text(self, name: str, changes: dict[str, Any]) -> str:
        return patched(TomlFile.read(self._hub.folder, source_path(name)), changes)

    def _patch(self, path: str, changes: Callable[[dict[str, Any]], dict[str, Any]]) -> None:
        file = self._editor.settings(path)
        self._editor.patch(path, changes(file.settings), file.version)


def _replaced(names: Sequence[str], old: str, new: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(n for each in names for n in (new if each == old else [each])))
