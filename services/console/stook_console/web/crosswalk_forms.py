"""Converts between the rows of the crosswalk page and the changes that a review takes.

Each row carries the rule that it was drawn from. Only what differs from that is sent as a change,
so a rule that the form cannot show in full is never rewritten by accident.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pydantic import TypeAdapter

from stook_client.models.harvester.crosswalks import CrosswalkReview, FieldChange, FieldRule
from stook_console.web.auth import Visitor
from stook_console.web.choices import one_of

# No name or XPath looks like these.
KEEP, RESET = "(keep)", "(reset)"

_LAST = {"rights_uri": 1, "rights": 2}  # Of the required fields. A statement is better than words.
_ORDERS: tuple[Literal["month-first", "day-first", ""], ...] = ("month-first", "day-first", "")


@dataclass(frozen=True, slots=True)
class Row:
    """One of DPLA's fields. If `is_whole`, the form offers its sources only as one choice, KEEP."""

    name: str
    label: str
    required: bool
    is_whole: bool
    rule: FieldRule
    chosen: FieldRule

    @property
    def as_drawn(self) -> str:
        return _ROW.dump_json(replace(self, chosen=self.rule)).decode()


_ROW = TypeAdapter(Row)
_TEXTS = TypeAdapter(list[str])


def rows_of(review: CrosswalkReview) -> list[Row]:
    """Returns a row for each of DPLA's fields, the required ones first."""
    rows, offered = [], {each.name for each in review.source_fields}
    for field in sorted(
        review.fields, key=lambda each: (not each.required, _LAST.get(each.name, 0))
    ):
        rule = field.rule
        is_general = rule.origin == "profile" and not offered.issuperset(rule.sources)
        is_whole = bool(rule.sources and is_general) or not rule.simple
        chosen = replace(rule, sources=[KEEP]) if is_whole else rule
        rows.append(Row(field.name, field.label, field.required, is_whole, rule, chosen))
    return rows


def rows_sent(visitor: Visitor) -> list[Row]:
    return [_as_sent(visitor, _ROW.validate_json(each)) for each in visitor.texts("row")]


def changes_in(rows: Sequence[Row]) -> dict[str, FieldChange]:
    changes = {row.name: _change(row) for row in rows}
    return {name: change for name, change in changes.items() if change != FieldChange()}


def list_choices(names: dict[str, str], chosen: list[str], none: str) -> tuple[dict[str, str], str]:
    """Returns a menu and its chosen value. Values are lists in JSON, which keeps line breaks."""
    lists = [[], *([each] for each in names), chosen]
    labels = (", ".join(names.get(e, f'"{e}"') for e in each) or none for each in lists)
    return dict(zip(map(json.dumps, lists), labels, strict=True)), json.dumps(chosen)


def _as_sent(visitor: Visitor, row: Row) -> Row:
    def texts(key: str, drawn: list[str]) -> list[str]:
        sent = [each.strip() for each in visitor.texts(f"{row.name}.{key}") if each.strip()]
        # A browser takes the line breaks out of a box of one line.
        is_same = ["".join(e.split()) for e in drawn] == ["".join(e.split()) for e in sent]
        return drawn if is_same and any("\n" in each for each in drawn) else sent

    def listed(key: str) -> list[str]:
        return _TEXTS.validate_json(visitor.text(f"{row.name}.{key}") or "[]")

    chosen = replace(
        row.rule,
        sources=list(dict.fromkeys(visitor.texts(f"{row.name}.sources"))),
        first=bool(visitor.text(f"{row.name}.first")),
        value=texts("value", row.rule.value),
        default=texts("default", row.rule.default),
        split=listed("split"),
        clean=listed("clean"),
        order=visitor.text(f"{row.name}.order") or None,
    )
    return replace(row, chosen=chosen)


def _change(row: Row) -> FieldChange:
    old, new, change = row.rule, row.chosen, FieldChange()
    if RESET in new.sources:
        return FieldChange(reset=True)
    sources = old.sources if KEEP in new.sources else new.sources
    if (sources, new.value) != (old.sources, old.value):
        change.sources, change.value = sources, new.value
    if new.first != old.first:
        change.first = new.first
    if new.default != old.default:
        change.default = new.default
    if new.split != old.split:
        change.split = new.split
    if new.clean != old.clean:
        change.clean = new.clean
    if new.order != old.order:
        change.order = one_of(_ORDERS, new.order or "", "order of a date")
    return change
