"""Defines the rule for one field, and works out the values that it gives for a record."""

import re
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, TypeAlias

from stook_cleaners.dates import Date, Order, clean_date, is_undated
from stook_cleaners.languages import clean_language
from stook_cleaners.rights import clean_rights
from stook_cleaners.text import is_placeholder, trim_punctuation
from stook_cleaners.types import clean_type
from stook_rules.crosswalk.replacements import Lookup, key_of
from stook_rules.crosswalk.selectors import Context, Selector, child_name, text_of
from stook_rules.errors import Place

Cleaner = Literal["date", "type", "language", "rights"]
Source: TypeAlias = "Selector | Rule"

PLACEHOLDER = re.compile(r"\{(\w*)\}")  # In `write`.

_LONGEST_CACHED = 1000
_ONLY_YEARS = re.compile(r"\d{4}(/\d{4})?")
_PLAIN_IMAGE = re.compile(r"(?i)(?<![^;|,])\s*(\S*dcmitype\W)?images?\s*([;|,]|$)")
_CLEANERS: dict[Cleaner, Callable[[str], list[str]]] = {
    "type": clean_type,
    "language": clean_language,
    "rights": clean_rights,
}


@dataclass(slots=True)
class Remarks:
    """What a rule noticed in one record.

    `unrecognised` has each value that a cleaner did not know: as it came, and as it was left.
    `absent` has the `watched` selectors that found nothing.
    `conflicting` has the rights URIs of a record that has several.
    """

    unrecognised: list[tuple[str, str]] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    conflicting: Sequence[str] = ()


@dataclass(frozen=True, slots=True, eq=False)  # Hashed by identity, for the cache.
class Rule:
    """The keys of a rule, in the order in which they are applied."""

    place: Place
    each: Selector | None = None
    sources: tuple[Source, ...] = ()
    only_first: bool = False
    constants: tuple[str, ...] = ()
    watched: bool = False
    tidy: Callable[[str], str] = str.strip
    drops_placeholders: bool = True
    split: tuple[str, ...] = ()
    match: re.Pattern[str] | None = None
    write: str | None = None
    drop: frozenset[str] = frozenset()
    drop_pattern: re.Pattern[str] | None = None
    pattern: re.Pattern[str] | None = None
    replace: str = ""
    join: str | None = None
    trims_punctuation: bool = False
    lookup: Lookup = field(default_factory=dict)
    values_only: bool = False
    cleaner: Cleaner | None = None
    order: Order | None = None
    default: tuple[str, ...] = ()

    def narrowed(self, children: Container[str]) -> "Rule | None":
        """Gives the rule without the names that are not among a record's children.

        It gives None if the rule then has nothing left to write or to report.
        """
        if self.each or self.watched:
            return self
        kept = (
            e.narrowed(children) if isinstance(e, Rule) else None if _lacks(children, e) else e
            for e in self.sources
        )
        sources = tuple(filter(None, kept))
        if not (sources or self.constants or self.default):
            return None
        return self if sources == self.sources else _with_sources(self, sources)

    def values(self, context: Context, remarks: Remarks) -> list[str]:
        if self.each:
            found = (e for e in self.each.find(context) if not isinstance(e, str))
            contexts = (Context(element, context.variables) for element in found)
            values = [value for each in contexts for value in self._gather(each, remarks)]
        else:
            values = self._gather(context, remarks)
        values += self.constants
        if values and (self.cleaner or self.trims_punctuation or self.lookup):
            values = self.finish(values, remarks)
            if self.cleaner == "rights":  # Leaving a record's words out gives it no legal status.
                return values
        return self.finish(self.default, remarks) if self.default and not values else values

    def _gather(self, context: Context, remarks: Remarks) -> list[str]:
        values: list[str] = []
        for source in self.sources:
            if isinstance(source, Rule):
                if inner := source.values(context, remarks):
                    values += self.shape(inner)
            elif found := source.find(context):
                values += self.shape(map(text_of, found))
            elif self.watched:
                remarks.absent.append(source.written)
            if values and self.only_first:
                break
        return [self.join.join(values)] if values and self.join is not None else values

    def shape(self, texts: Iterable[str]) -> list[str]:
        """Applies the steps that come before `join`."""
        values: list[str] = []
        for text in texts:
            values += _shaped(self, text) if len(text) <= _LONGEST_CACHED else self._shape(text)
        return values

    def _shape(self, text: str) -> list[str]:
        values = self._pieces(text)
        if self.match:
            values = [self._written(m) for m in map(self.match.search, values) if m]
        if self.drop:
            values = [each for each in values if key_of(each) not in self.drop]
        if self.drop_pattern:
            values = [each for each in values if not self.drop_pattern.search(each)]
        if self.pattern:
            values = [self.pattern.sub(self.replace, each).strip() for each in values]
        return values if all(values) else [each for each in values if each]

    def _pieces(self, text: str) -> list[str]:
        texts = [text]
        # Tidying turns a line break into a space, and must see the whole of an entity like &amp;
        for separator in self.split:
            if ";" not in separator:
                texts = [piece for each in texts for piece in each.split(separator)]
        pieces = list(map(self.tidy, texts))
        for separator in self.split:
            if ";" in separator:
                pieces = [piece.strip() for each in pieces for piece in each.split(separator)]
        if self.drops_placeholders:
            return [each for each in pieces if each and not is_placeholder(each)]
        return [each for each in pieces if each]

    def _written(self, match: re.Match[str]) -> str:
        if self.write is None:
            return match.string
        parts = PLACEHOLDER.split(self.write)  # Every second part is the name of a group.
        parts[1::2] = [
            (match[int(name) if name.isdecimal() else name] or "") if name else match.string
            for name in parts[1::2]
        ]
        return "".join(parts).strip()

    def finish(self, values: Iterable[str], remarks: Remarks) -> list[str]:
        """Applies the steps that come after `join`, except `default`."""
        if self.trims_punctuation:
            values = filter(None, map(trim_punctuation, values))
        if not (self.lookup or self.cleaner):
            return list(values)
        results = []
        values = list(values)
        for value in values:
            listed = self.lookup.get(key_of(value)) if self.lookup else None
            if listed is None and self.values_only:
                continue
            for each in [value] if listed is None else listed:
                if (cleaned := self.clean(each)) is None:
                    remarks.unrecognised.append((value, each))
                results += [each] if cleaned is None else cleaned
        return self._narrowest(results, values) if self.cleaner == "type" else results

    def _narrowest(self, types: list[str], written: Sequence[str]) -> list[str]:
        """Leaves out Image where it only repeats, more broadly, StillImage or MovingImage.

        "Photographs" gives Image too. Beside a film, that is a second type, and stays.
        """
        if "Image" not in types:
            return types
        is_repeat = "StillImage" in types or (
            "MovingImage" in types and not any(map(self._names_a_picture, written))
        )
        return [each for each in types if each != "Image"] if is_repeat else types

    def _names_a_picture(self, value: str) -> bool:
        if (listed := self.lookup.get(key_of(value))) is not None:
            return any("Image" in clean_type(each) for each in listed)
        return "Image" in clean_type(value) and "Image" in clean_type(_PLAIN_IMAGE.sub("", value))

    def clean(self, value: str) -> list[str] | None:
        """Gives None if the rule's cleaner does not recognise the value."""
        if self.cleaner is None:
            return [value]
        if self.cleaner != "date":
            return _CLEANERS[self.cleaner](value) or None
        if dates := clean_date(value, order=self.order):
            return [form for date in dates for form in _forms_of(date)]
        return [] if is_undated(value) else None


# Most values come again and again in a source: its rights, its types, its subjects.
_shaped = lru_cache(maxsize=8192)(Rule._shape)


def _lacks(children: Container[str], selector: Selector) -> bool:
    return (name := child_name(selector)) is not None and name not in children


@lru_cache(maxsize=4096)  # Records that differ in other fields then share this rule's cache.
def _with_sources(rule: Rule, sources: tuple[Source, ...]) -> Rule:
    return replace(rule, sources=sources)


def _forms_of(date: Date) -> list[str]:
    """Gives the EDTF, and the plain years from which alone DPLA fills its date filter."""
    if not (date.begin and date.end and date.begin[0].isdigit()):
        return [date.edtf]
    first, last = date.begin[:4], date.end[:4]
    years = first if first == last else f"{first}-{last}"
    return [years] if _ONLY_YEARS.fullmatch(date.edtf) else [date.edtf, years]
