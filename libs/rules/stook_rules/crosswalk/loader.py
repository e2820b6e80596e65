"""Reads a crosswalk's file, with its profiles and its tables of replacements."""

import posixpath
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, get_args

from stook_records.wording import did_you_mean
from stook_rules.bundles.files import is_inside, normalize, read
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.replacements import (
    DROP,
    Lookup,
    Replacement,
    lookup_for,
    read_replacements,
)
from stook_rules.crosswalk.rule_parser import SOURCE_KEYS, Keys, Origin, RuleParser, as_table
from stook_rules.crosswalk.rules import Rule
from stook_rules.errors import MissingFileError, Place, RulesError
from stook_rules.toml_file import TomlFile

OutputForm = Literal["dc", "mods", "keep"]

_PROFILES = files(__package__).joinpath("profiles")
PROFILES = sorted(each.name.removesuffix(".toml") for each in _PROFILES.iterdir())
_KEYS = ("profile", "output", "values", "namespaces", "fields")


@dataclass(frozen=True, slots=True, eq=False)  # Hashed by identity, for caches.
class Crosswalk:
    """`rules` goes by field. `needs` has the other files that it reads, and where each is named.

    `written` has each rule's keys as the files give them, with those from its profiles.
    """

    path: str
    output: OutputForm
    rules: dict[str, Rule]
    needs: dict[str, Place]
    written: dict[str, dict[str, object]]


@lru_cache(maxsize=64)
def load_crosswalk(folder: Path, path: str) -> Crosswalk:
    """As `read_crosswalk`, for a bundle's folder, whose files never change."""
    return read_crosswalk(folder, path)


def read_crosswalk(folder: Path, path: str) -> Crosswalk:
    """Raises `RulesError` with the file and the line of the first mistake."""
    loader = _Loader(folder)
    loader.add(TomlFile.of(path, read(folder, path)), within=())
    return loader.crosswalk(path)


def is_crosswalk(folder: Path, path: str) -> bool:
    """Lists of fixes and of field queries are in TOML too, but have none of a crosswalk's keys."""
    if not path.endswith(".toml"):
        return False
    try:
        return not TomlFile.of(path, read(folder, path)).load().keys().isdisjoint(_KEYS)
    except RulesError:  # Whatever uses the file will say what is wrong with it.
        return False


def profile_text(name: str) -> str:
    return _PROFILES.joinpath(f"{name}.toml").read_text("utf-8")


def _profile_keys(profile: str, name: str, place: Place) -> Keys:
    """Gives the keys that a built-in profile has for a field."""
    if profile not in PROFILES:
        advice = did_you_mean(profile, PROFILES) or f" They are: {', '.join(PROFILES)}."
        raise RulesError(f'In {name}: "{profile}" is not a built-in profile.{advice}', place)
    fields = _built_in_fields(profile)
    return fields[name][0] if name in fields else {}


@cache
def _built_in_fields(profile: str) -> dict[str, tuple[Keys, Place]]:
    loader = _Loader(Path())  # A built-in profile reads no files.
    loader.add(_built_in(profile), within=[profile])
    return loader.fields


def _built_in(profile: str) -> TomlFile:
    return TomlFile(f"the profile {profile}", profile_text(profile))


@dataclass
class _Loader:
    """Lays each file over its profile."""

    folder: Path
    output: OutputForm | None = None
    has_profile: bool = False
    namespaces: dict[str, str] = field(default_factory=dict)
    fields: dict[str, tuple[Keys, Place]] = field(default_factory=dict)
    tables: list[Sequence[Replacement]] = field(default_factory=list)
    rows: list[Replacement] = field(default_factory=list)
    needs: dict[str, Place] = field(default_factory=dict)

    def add(self, file: TomlFile, within: Sequence[str]) -> None:
        """`within` has the files that have this one as their profile."""
        content = file.load()
        for key in content:
            if key not in _KEYS:
                advice = did_you_mean(key, _KEYS) or f" The keys are: {', '.join(_KEYS)}."
                advice = " Put it under [fields]." if key in FIELDS else advice
                raise RulesError(f'"{key}" is not a key of a crosswalk.{advice}', file.at([key]))
        if profile := _text(file, content, "profile"):
            self.has_profile = True
            self.add(self._profile(profile, file, within), [*within, file.name])
        self.output = _output(file, content) or self.output
        if table := _text(file, content, "values"):
            self.tables.append(self._read_table(table, file.at(["values"])))
        self.namespaces = self.namespaces | _namespaces(file, content)
        for name, written in _table(file, content, "fields").items():
            self._add_field(file, name, written, is_profile=bool(within))

    def _add_field(self, file: TomlFile, name: str, written: object, is_profile: bool) -> None:
        place = file.at(["fields", name])
        if name not in FIELDS:
            advice = did_you_mean(name, FIELDS) or f" The fields are: {', '.join(FIELDS)}."
            advice = " Put it above [fields]." if name in _KEYS else advice
            raise RulesError(f'"{name}" is not one of DPLA\'s fields.{advice}', place)
        table = {"from": []} if written is False else as_table(written)
        keys = {
            key: (value, self._origin(file.at(["fields", name, key]), is_profile))
            for key, value in table.items()
        }
        if name in self.fields and not keys.keys() & SOURCE_KEYS:
            keys = {**self.fields[name][0], **keys}
        self.fields[name] = keys, place

    def _origin(self, place: Place, is_profile: bool) -> Origin:
        return Origin(place, self.namespaces, self._read_table, is_profile, _profile_keys)

    def _profile(self, name: str, file: TomlFile, within: Sequence[str]) -> TomlFile:
        place = file.at(["profile"])
        if name in PROFILES:
            return _built_in(name)
        if not name.endswith(".toml"):
            advice = did_you_mean(name, PROFILES) or (
                f" Give one of {', '.join(PROFILES)}, or the path of another crosswalk."
            )
            raise RulesError(f'There is no profile "{name}".{advice}', place)
        path, data = self._read(name, place)
        if path in (chain := [*within, file.name]):
            cycle = " → ".join([*chain[chain.index(path) :], path])
            raise RulesError(f"A crosswalk cannot be its own profile, as in {cycle}.", place)
        return TomlFile.of(path, data)

    def _read_table(self, written: str, place: Place) -> Sequence[Replacement]:
        rows = read_replacements(*self._read(written, place))
        self.rows += rows
        return rows

    def _read(self, written: str, place: Place) -> tuple[str, bytes]:
        """A path starts at the crosswalk's own folder or, failing that, at the rules' folder."""
        beside, from_top = candidate_paths(written, place.file)
        is_beside = is_inside(self.folder, beside) and (self.folder / beside).is_file()
        path = beside if is_beside or from_top.startswith("../") else from_top
        try:
            data = read(self.folder, path, place)
        except MissingFileError as error:
            error.also_wanted = beside
            raise
        self.needs.setdefault(path, place)
        return path, data

    def crosswalk(self, path: str) -> Crosswalk:
        sourced = {name for name, (keys, _) in self.fields.items() if keys.keys() & SOURCE_KEYS}
        only_cleans = not (self.has_profile or sourced & {"title", "link"})
        output = self.output or ("keep" if only_cleans else "dc")
        if not (self.fields or self.tables):
            problem = (
                'This crosswalk has no fields. Add some under [fields], as in title = "Title".'
            )
            raise RulesError(problem, Place(path))
        rules, written = {}, {}
        for name, dpla_field in FIELDS.items():
            shared: Lookup = {}
            for table in self.tables:
                shared |= lookup_for(name, table)
            keys, place = self.fields.get(name, ({}, Place(path)))
            if output != "keep":
                keys = self._with_source(name, keys, place)
            elif shared and name not in self.fields:  # Only the table's values are to change.
                keys = {"tidy": (False, self._origin(place, is_profile=True))}
            # Words that rights_uri does not recognise go to rights, whose replacements then apply.
            if keys or name in self.fields or (name == "rights" and shared):
                rules[name] = RuleParser(dpla_field, keys, place).parse(shared)
                written[name] = {key: value for key, (value, _) in keys.items()}
        _check_replacements(self.rows, rules)
        return Crosswalk(path, output, rules, self.needs, written)

    def _with_source(self, name: str, keys: Keys, place: Place) -> Keys:
        if name == "data_provider" and not keys.keys() & {*SOURCE_KEYS, "default"}:
            return {"from": ("$organization", self._origin(place, is_profile=True)), **keys}
        if name in self.fields and not keys.keys() & {*SOURCE_KEYS, "default"}:
            RuleParser(FIELDS[name], keys, place)  # A misspelt "from" is the likelier mistake.
            problem = f'{name} does not say where it comes from. Add "from", as in from = "Column".'
            raise RulesError(problem, place)
        return keys


def _check_replacements(rows: Sequence[Replacement], rules: dict[str, Rule]) -> None:
    """A row that names no field may be meant for another field that uses the same table."""
    for row in rows:
        rule = rules.get(row.field)
        if rule and row.replacement.casefold() != DROP and rule.clean(row.replacement) is None:
            raise RulesError(
                f'The replacement "{row.replacement}" is not recognised as a value of {row.field}. '
                f"To try a value: stook clean {rule.cleaner}",
                row.place,
            )


def candidate_paths(written: str, crosswalk: str) -> tuple[str, str]:
    """Gives the paths that a crosswalk may mean: beside itself, and from the rules' folder."""
    path = normalize(written)
    return normalize(posixpath.join(posixpath.dirname(crosswalk), path)), path


def _text(file: TomlFile, content: dict[str, Any], key: str) -> str:
    if not isinstance(value := content.get(key, ""), str):
        raise RulesError(f'"{key}" must be text in quotation marks.', file.at([key]))
    return value


def _table(file: TomlFile, content: dict[str, Any], key: str) -> dict[str, object]:
    if not isinstance(value := content.get(key, {}), dict):
        raise RulesError(f'"{key}" must be a table, with its keys under [{key}].', file.at([key]))
    return value


def _output(file: TomlFile, content: dict[str, Any]) -> OutputForm | None:
    forms: tuple[OutputForm, ...] = get_args(OutputForm)
    if (written := _text(file, content, "output")) and written not in forms:
        raise RulesError('"output" must be "dc", "mods" or "keep".', file.at(["output"]))
    return next((each for each in forms if each == written), None)


def _namespaces(file: TomlFile, content: dict[str, Any]) -> dict[str, str]:
    namespaces = {}
    for prefix, uri in _table(file, content, "namespaces").items():
        if not (re.fullmatch(r"[A-Za-z_][\w.-]*", prefix) and isinstance(uri, str) and uri):
            problem = 'Give a prefix and its namespace, as in xoai = "http://www.lyncode.com/xoai".'
            raise RulesError(problem, file.at(["namespaces", prefix]))
        namespaces[prefix] = uri
    return namespaces
