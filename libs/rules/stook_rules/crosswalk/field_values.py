"""Works out the values of DPLA's fields for one record, and notes what was not recognised."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from stook_cleaners.rights import clean_rights, is_only_a_statement
from stook_cleaners.text import is_placeholder
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.loader import Crosswalk
from stook_rules.crosswalk.rules import Remarks, Rule
from stook_rules.crosswalk.selectors import Context

_REQUIRED = [name for name, each in FIELDS.items() if each.required]
_BETWEEN_RIGHTS = re.compile(r"[;|\n]| (?=https?://)")
_WEB_ADDRESS = re.compile(r"(?i:https?)://[^\s/?#]+\.[^\s/?#]+([/?#][^\n]*)?|http://localhost\b.*")


@dataclass(frozen=True)
class Note:
    """Something that a crosswalk noticed in a record.

    - `unrecognised`: a cleaner did not know `value`, or it is not the web address that it must be.
    - `conflict`: the record has several rights URIs, which `value` names.
    - `absent`: the name or XPath in `value` found nothing.
    - `incomplete`: the record that was written lacks something that DPLA requires.
    - `seen`: the crosswalk was applied. This tells what is absent from every record.
    """

    kind: Literal["unrecognised", "conflict", "absent", "incomplete", "seen"]
    file: str
    line: int | None = None
    field: str = ""
    value: str = ""


@dataclass(slots=True)
class FieldValues:
    crosswalk: Crosswalk
    values: dict[str, list[str]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def settle(self, name: str, values: Sequence[str], remarks: Remarks) -> list[str]:
        """Removes the values that a field may not have, and notes those and the remarks."""
        if remarks.conflicting:
            both = " and ".join(sorted(remarks.conflicting))
            self.notes.append(Note("conflict", self.crosswalk.path, None, name, both))
        if not (remarks.unrecognised or remarks.absent or FIELDS[name].address):
            return without_repeats(values)
        unrecognised = [original for original, _ in remarks.unrecognised]
        if FIELDS[name].address:
            addresses = [e.replace(" ", "%20") for e in values if _WEB_ADDRESS.fullmatch(e)]
            unrecognised += [] if addresses else values
            values = addresses
        if unrecognised or remarks.absent:
            self._note(name, unrecognised, remarks.absent)
        return without_repeats(values)

    def _note(self, name: str, unrecognised: Sequence[str], absent: Sequence[str]) -> None:
        place = self.crosswalk.rules[name].place
        file = self.crosswalk.path
        line = place.line if place.file == file else None
        self.notes += (
            Note("unrecognised", file, line, name, e) for e in dict.fromkeys(unrecognised)
        )
        self.notes += (Note("absent", file, line, name, e) for e in dict.fromkeys(absent))


def field_values(crosswalk: Crosswalk, context: Context) -> FieldValues:
    result = FieldValues(crosswalk)
    prose: list[str] = []
    for name, rule in _rules_for(crosswalk, frozenset(context.children)):
        remarks = Remarks()
        values = rule.values(context, remarks)
        if name == "rights_uri":
            values, prose = sort_rights(values, remarks)
        elif name == "data_provider" and not values and crosswalk.rules[name].sources:
            values = list(filter(None, [context.variables["organization"]]))
        if values or remarks.unrecognised or remarks.absent or remarks.conflicting:
            values = result.settle(name, values, remarks)
            result.values[name] = values[:1] if FIELDS[name].single else values
        if name == "link" and values:
            context.variables["link"] = values[0]
    uris = result.values.get("rights_uri", [])
    if uris:
        prose = [each for each in prose if not is_placeholder(each)]
    if prose and (in_words := crosswalk.rules.get("rights")):  # Its replacements hold for these.
        prose = in_words.finish(prose, Remarks())
    result.values["rights"] = without_repeats(
        [
            each
            for each in (*result.values.get("rights", ()), *prose)
            if not (uris and is_only_a_statement(each) and clean_rights(each) == uris)
        ]
    )
    if not (all(map(result.values.get, _REQUIRED)) and (uris or result.values["rights"])):
        result.notes.append(Note("incomplete", crosswalk.path))
    return result


@lru_cache(maxsize=1024)
def _rules_for(crosswalk: Crosswalk, children: frozenset[str]) -> list[tuple[str, Rule]]:
    """A profile looks for many names, of which the records of one source have the same few.

    The link comes first, because other rules may use it as `$link`. The provider always stays,
    because a record without one gets the organization.
    """
    rules = sorted(crosswalk.rules.items(), key=lambda each: each[0] != "link")
    narrowed = ((name, e if name == "data_provider" else e.narrowed(children)) for name, e in rules)
    return [(name, rule) for name, rule in narrowed if rule]


def sort_rights(values: Sequence[str], remarks: Remarks) -> tuple[list[str], list[str]]:
    """Gives the record's one rights URI, if it has just one, and the values that stay as words.

    Words beside a URI are usual, and so are no cause for a remark.
    """
    prose = [left for _, left in remarks.unrecognised]
    uris = list(dict.fromkeys(each for each in values if each not in prose))
    if len(uris) > 1:  # DPLA would reject the record, and choosing one would be a guess.
        remarks.unrecognised, remarks.conflicting = [], uris
        return [], [*uris, *prose]
    if uris:
        remarks.unrecognised = []
    elif prose and len(listed := _listed_rights("\n".join(prose))) > 1:
        remarks.conflicting = listed
    return uris, prose


@lru_cache(maxsize=256)
def _listed_rights(text: str) -> tuple[str, ...]:
    """Gives the URIs in a cell such as "CC BY 4.0; In Copyright", which no cleaner takes whole."""
    return tuple({uri for each in _BETWEEN_RIGHTS.split(text) for uri in clean_rights(each)})


def without_repeats(values: Sequence[str]) -> list[str]:
    """Of values that differ only in case, the first is kept."""
    if len(values) < 2:
        return list(values)
    first: dict[str, str] = {}
    for value in values:
        first.setdefault(value if "://" in value else value.casefold(), value)
    return list(first.values())
