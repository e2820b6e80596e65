"""Lists the missing files that an imported source names, without using the network."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from stook_harvester.readers.files import check_path
from stook_harvester.sources.imports.pa_digital import NO_STYLESHEET
from stook_records.errors import InvalidError
from stook_rules.bundles.pack import collect
from stook_rules.bundles.repository import rules_folder


class MissingFiles:
    """Rules are looked for only if they are to come from the folder `rules`."""

    def __init__(self, hub: Path, rules: str | None, git_cache: Path) -> None:
        self._hub = hub
        self._rules = rules
        self._git_cache = git_cache
        self._in_rule = cache(self._look_up)  # Most sources share most of their rules.

    def of(self, settings: Mapping[str, Any]) -> list[str]:
        lacks: list[str | None] = []
        path, rules = settings["harvest"].get("path"), settings["rules"]
        if path and check_path(path, self._hub):
            lacks.append(f"Put its files at {path} in the hub, or set `path` in [harvest].")
        if rules["repository"] == self._rules:
            files = (file for step in rules.values() if isinstance(step, list) for file in step)
            lacks += (self._in_rule(e, rules.get("ref")) for e in files if e != NO_STYLESHEET)
        return list(dict.fromkeys(filter(None, lacks)))

    def _look_up(self, file: str, ref: str | None) -> str | None:
        try:
            with rules_folder(self._hub, self._rules, ref, self._git_cache) as root:
                collect(root, [file])
        except InvalidError as error:
            return str(error)
        return None
