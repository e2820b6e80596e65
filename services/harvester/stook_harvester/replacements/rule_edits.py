"""Holds unsaved edits to a source's rules, and finds a table of replacements that is its own."""

import posixpath
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from stook_harvester.crosswalks.chain import Chain
from stook_harvester.crosswalks.shared_files import other_users
from stook_harvester.crosswalks.toml_text import inline
from stook_harvester.hub import Hub
from stook_harvester.hub.editor import Editor
from stook_harvester.hub.toml_patch import patched
from stook_records import Run
from stook_rules.bundles.files import normalize
from stook_rules.crosswalk.loader import Crosswalk, candidate_paths, load_crosswalk
from stook_rules.crosswalk.replacements import key_of
from stook_rules.crosswalk.rule_parser import as_table
from stook_rules.toml_file import TomlFile
from stook_runtime.service import Context


class RuleEdits:
    """Paths start at the rules' folder. No file that another source uses is ever edited."""

    def __init__(self, context: Context, hub: Hub, editor: Editor, chain: Chain) -> None:
        self._context = context
        self._editor = editor
        self._chain = chain
        self._name = chain.source.name
        self._root = hub.folder / (chain.folder_in_hub or ".")
        self._shared = other_users(hub, chain)
        self._versions: dict[str, str | None] = {}
        self.transforms = list(chain.paths)
        self.texts: dict[str, str] = {}

    def bundle(self) -> tuple[Path, Run]:
        """Gives the rules as edited. Raises `InvalidError` for a mistake in any of them."""
        run = self._chain.plan(self.transforms, dict(self.texts)).run
        return self._context.bundles.folder(run.rules.bundle), run

    def crosswalks(self) -> dict[int, Crosswalk]:
        """Gives the crosswalks as edited, by their places among the transforms."""
        folder, _ = self.bundle()
        listed = enumerate(self.transforms)
        return {at: load_crosswalk(folder, path) for at, path in listed if path.endswith(".toml")}

    def text(self, path: str) -> str:
        if path not in self._versions:
            exists = self._editor.content(self.in_hub(path)) is not None
            file = self._editor.read(self.in_hub(path)) if exists else None
            self._versions[path] = file.version if file else None
            self.texts[path] = file.text if file else ""
        return self.texts[path]

    def in_hub(self, path: str) -> str:
        return normalize(posixpath.join(self._chain.folder_in_hub or ".", path))

    def changes(self) -> list[tuple[str, str, str | None]]:
        """Gives each file's path, text and version. A table comes before the file that names it."""
        paths = sorted(self.texts, key=lambda each: each.endswith(".toml"))
        return [(self.in_hub(each), self.texts[each], self._versions[each]) for each in paths]

    def add_last_crosswalk(self) -> str:
        """Ends the transforms with a crosswalk that only replaces values, and gives its table."""
        path, table = self._new_crosswalk("-values", 'output = "keep"')
        self.transforms.append(path)
        return table

    def table_for(self, place: int, crosswalk: Crosswalk, field: str) -> str:
        """Gives the table for a field of a crosswalk, and names one in it if need be."""
        path = self.transforms[place]
        named = crosswalk.written.get(field, {}).get("values")
        if isinstance(named, str):
            found = candidate_paths(named, crosswalk.rules[field].place.file)
            table = next((each for each in found if each in crosswalk.needs), None)
            if table and self._is_own(table):
                return table
        if not self._is_own(path):
            self.transforms[place], table = self._new_crosswalk("", f"profile = {inline(path)}")
            return table
        keys = self._keys(path)
        if "values" in keys:
            table = next(e for e in candidate_paths(keys["values"], path) if e in crosswalk.needs)
            if self._is_own(table):
                return table
        table = self._new_table(path)
        if "values" not in keys:
            self._patch(path, {"values": table})
        elif named is None:  # The table of the whole file is shared, and a field's own comes first.
            own = keys.get("fields", {}).get(field)
            rule = {} if own is None else as_table(own)
            if crosswalk.output == "keep" and own is None:  # Nothing else of it is to change.
                rule = {"tidy": crosswalk.written.get(field, {"tidy": False}).get("tidy", True)}
            self._patch(path, {"fields": {field: {**rule, "values": table}}})
        return table

    def change_listed(self, place: int, field: str, value: str, replacement: str) -> bool:
        """Changes the replacements that a field's rule lists itself, such as the names of sets."""
        path, key = self.transforms[place], key_of(value)
        if not self._is_own(path):
            return False
        rule = self._keys(path).get("fields", {}).get(field)
        listed = rule.get("values") if isinstance(rule, dict) else None
        changes = {
            old: replacement
            for old, new in (listed.items() if isinstance(listed, dict) else ())
            if key in (key_of(old), key_of(new)) and new != replacement
        }
        if changes:
            self._patch(path, {"fields": {field: {"values": changes}}})
        return bool(changes)

    def _keys(self, path: str) -> dict[str, Any]:
        edited = self.texts.get(path)
        data = edited.encode() if edited else self._editor.content(self.in_hub(path))
        return TomlFile.of(path, data or b"").load()

    def _patch(self, path: str, changes: dict[str, object]) -> None:
        old = self.text(path)
        new = patched(TomlFile.of(path, old.encode()), changes)
        self.texts[path] = new.replace("\n", "\r\n") if "\r\n" in old else new

    def _new_crosswalk(self, suffix: str, first_line: str) -> tuple[str, str]:
        paths = (f"crosswalks/{name}{suffix}.toml" for name in self._names())
        path = next(each for each in paths if not (self._root / each).exists())
        table = self._new_table(path)
        self.text(path)
        self.texts[path] = f"{first_line}\nvalues = {inline(table)}\n"
        return path, table

    def _new_table(self, crosswalk: str) -> str:
        """Takes up a table of the usual name if there is one, such as a saved report."""
        for name in self._names():
            beside, path = candidate_paths(f"values/{name}.csv", crosswalk)
            if self._is_own(path) and (beside == path or not (self._root / beside).exists()):
                break
        self.text(path)
        return path

    def _names(self) -> Iterator[str]:
        yield self._name
        yield from (f"{self._name}-{number}" for number in count(2))

    def _is_own(self, path: str) -> bool:
        return path.casefold() not in self._shared
