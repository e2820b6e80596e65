"""Finds a crosswalk's place in a source's chain of transforms, and plans a run with a draft."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from stook_client.models.harvester.workbench import Draft
from stook_harvester.hub import Hub, Source
from stook_harvester.models.plan import Plan
from stook_harvester.runs.draft_rules import open_rules
from stook_harvester.runs.planner import prepare
from stook_rules.bundles.ad_hoc import edited
from stook_rules.bundles.files import normalize, read
from stook_rules.crosswalk.loader import read_crosswalk
from stook_rules.errors import RulesError
from stook_rules.toml_file import TomlFile
from stook_runtime.service import Context


@dataclass(frozen=True, slots=True)
class Slot:
    """Where a crosswalk goes. It takes the place of `current`, and of the files in `displaced`."""

    path: str
    before: Sequence[str] = ()
    after: Sequence[str] = ()
    current: str | None = None
    displaced: Sequence[str] = ()

    @property
    def transforms(self) -> list[str]:
        return [*self.before, self.path, *self.after]


class Chain:
    """A source's transforms. A crosswalk among them either maps records or only cleans them."""

    def __init__(self, context: Context, hub: Hub, source: Source) -> None:
        self._context = context
        self._hub = hub
        self.source = source
        self.paths = [normalize(each) for each in source.config.rules.transform]
        crosswalks = [each for each in self.paths if each.endswith(".toml")]
        self._texts: dict[str, str] = {}
        with open_rules(hub, context, source.config.rules, Draft(), []) as root:
            self.folder_in_hub = None if source.config.rules.ref else _within(hub, root)
            self._cleaning = [each for each in crosswalks if _only_cleans(root, each)]
            for path in crosswalks:
                with suppress(RulesError):
                    self._texts[path] = TomlFile.of(path, read(root, path)).text
        self._mapping = next((each for each in crosswalks if each not in self._cleaning), None)
        self.crosswalk = self._mapping or next(iter(self._cleaning), None)
        self.default_path = f"crosswalks/{source.name}.toml"

    @property
    def text(self) -> str | None:
        """The text of the source's crosswalk, if it has one."""
        return self._texts.get(self.crosswalk or "")

    @property
    def is_inherited(self) -> bool:
        return bool(self.paths) and "transform" not in self.source.file.load().get("rules", {})

    def slot_for(self, text: str) -> Slot:
        """Puts a crosswalk that only cleans after the stylesheets, and any other in their place."""
        path = self.crosswalk or self.default_path
        if self._mapping or not self.paths:
            return self.mapping_slot()
        with open_rules(self._hub, self._context, self.source.config.rules, Draft(), []) as root:
            try:
                with edited(root, {path: text}, [path]) as folder:
                    maps = read_crosswalk(folder, path).output != "keep"
            except RulesError:  # The review will report it.
                maps = not self.crosswalk
        if maps:
            return self.mapping_slot()
        return self._slot_of(self.crosswalk) if self.crosswalk else Slot(path, self.paths)

    def mapping_slot(self) -> Slot:
        if self._mapping:
            return self._slot_of(self._mapping)
        after = [each for each in self._cleaning if each != self.default_path]
        displaced = [each for each in self.paths if each not in after]
        return Slot(self.default_path, after=after, displaced=displaced)

    def _slot_of(self, path: str) -> Slot:
        place = self.paths.index(path)
        return Slot(path, self.paths[:place], self.paths[place + 1 :], current=path)

    def plan(self, transforms: Sequence[str], edits: dict[str, str]) -> Plan:
        """Plans a run with other transforms. Raises `InvalidError` for a mistake in any rule."""
        config = self.source.config
        rules = config.rules.model_copy(update={"transform": tuple(transforms)})
        source = replace(self.source, config=config.model_copy(update={"rules": rules}))
        return prepare(source, self._hub, self._context, Draft.model_construct(edits=edits))


def _only_cleans(root: Path, path: str) -> bool:
    try:
        return read_crosswalk(root, path).output == "keep"
    except RulesError:
        return False


def _within(hub: Hub, root: Path) -> str | None:
    folder = Path(os.path.relpath(root.resolve(), hub.folder.resolve()))
    return None if any(part.startswith(".") for part in folder.parts) else folder.as_posix()
