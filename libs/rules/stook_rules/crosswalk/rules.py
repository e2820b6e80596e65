"""Defines the rule for one field, and works out the values that it gives for a record."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from stook_cleaners.dates import Date, clean_date, is_undated
from stook_cleaners.languages import clean_language
from stook_cleaners.rights import clean_rights
from stook_cleaners.text import is_placeholder, tidy, trim_punctuation
from stook_cleaners.types import clean_type
from stook_rules.crosswalk.replacements import Lookup, key_of
from stook_rules.crosswalk.selectors import Context, Selector, text_of
from stook_rules.errors import Place

Cleaner = Literal["date", "type", "language", "rights"]
DateOrder = Literal["month-first", "day-first"]
Source: TypeAlias = "Selector | Rule"

PLACEHOLDER = re.compile(r"\{(\w*)\}")  # In `write`.

_ONLY_YEARS = re.compile(r"\d{4}(/\d{4})?")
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
    """

    unrecognised: list[tuple[str, str]] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Rule:
    """The keys of a rule, in the order in which they are applied."""

    place: Place
    each: Selector | None = None
    sources: tuple[Source, ...] = ()
    only_first: bool = False
    constants: tuple[str, ...] = ()
    watched: bool = False
    tidies: bool = True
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
    order: DateOrder | None = None
    default: tuple[str, ...] = ()

    def values(self, context: Context, remarks: Remarks) -> list[str]:
        if self.each:
            found = (e for e in self.each.find(context) if not isinstance(e, str))
            contexts = (Context(element, context.variables) for element in found)
            values = [value for each in contexts for value in self._gather(each, remarks)]
        else:
            values = self._gather(context, remarks)
        values += self.constants
        return self.finish(values, remarks) or self.finish(self.default, remarks)

    def _gather(self, context: Context, remarks: Remarks) -> list[str]:
        values: list[str] = []
        for source in self.sources:
            if isinstance(source, Rule):
                values += self.shape(source.values(context, remarks))
            elif found := source.find(context):
                values += self.shape(map(text_of, found))
            elif self.watched:
                remarks.absent.append(source.written)
            if values and self.only_first:
                break
        return [self.join.join(values)] if values and self.join is not None else values

    def shape(self, texts: Iterable[str]) -> list[str]:
        """Applies the steps that come before `join`."""
        values = self._pieces(texts)
        if self.match:
            values = [self._written(m) for m in map(self.match.search, values) if m]
        if self.drop:
            values = [each for each in values if key_of(each) not in self.drop]
        if self.drop_pattern:
            values = [each for each in values if not self.drop_pattern.search(each)]
        if self.pattern:
            values = [self.pattern.sub(self.replace, each).strip() for each in values]
        return [each for each in values if each]

    def _pieces(self, texts: Iterable[str]) -> list[str]:
        # Tidying turns a line break into a space, and must see the whole of an entity like &amp;
        for separator in self.split:
            if ";" not in separator:
                texts = [piece for each in texts for piece in each.split(separator)]
        pieces = list(map(tidy if self.tidies else str.strip, texts))
        for separator in self.split:
            if ";" in separator:
                pieces = [piece.strip() for each in pieces for piece in each.split(separator)]
        if self.drops_placeholders:
            return [each for each in pieces if each and not is_placeholder(each)]
        return [each for each in pieces if each]

    def _written(self, match: re.Match[str]) -> str:
        if self.write is None:
            return match.string

        def part(placeholder: re.Match[str]) -> str:
            name = placeholder[1]
            return (match[int(name) if name.isdecimal() else name] or "") if name else match.string

        return PLACEHOLDER.sub(part, self.write).strip()

    def finish(self, values: Iterable[str], remarks: Remarks) -> list[str]:
        """Applies the steps that come after `join`, except `default`."""
        if self.trims_punctuation:
            values = filter(None, map(trim_punctuation, values))
        if not (self.lookup or self.cleaner):
            return list(values)
        results = []
        for value in values:
            listed = self.lookup.get(key_of(value)) if self.lookup else None
            if listed is None and self.values_only:
                continue
            for each in [value] if listed is None else listed:
                if (cleaned := self.clean(each)) is None:
                    remarks.unrecognised.append((value, each))
                results += [each] if cleaned is None else cleaned
        return results

    def clean(self, value: str) -> list[str] | None:
        """Gives None if the rule's cleaner does not recognise the value."""
        if self.cleaner is None:
            return [value]
        if self.cleaner != "date":
            return _CLEANERS[self.cleaner](value) or None
        if dates := clean_date(value, order=self.order):
            return [form for date in dates for form in _forms_of(date)]
        return [] if is_undated(value) else None


def _forms_of(date: Date) -> list[str]:
    """Gives the EDTF, and the plain years from which alone DPLA fills its date filter."""
    if not (date.begin and date.end and date.begin[0].isdigit()):
        return [date.edtf]
    first, last = date.begin[:4], date.end[:4]
    years = first if first == last else f"{first}-{last}"
    return [years] if _ONLY_YEARS.fullmatch(date.edtf) else [date.edtf, years]
