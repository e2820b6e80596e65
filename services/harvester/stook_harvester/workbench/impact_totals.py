"""Totals the effects that a change of rules has on single records."""

import sqlite3
from collections import Counter
from collections.abc import Iterator

from stook_client.models.harvester.impact import (
    Example,
    FieldChange,
    FieldLoss,
    Impact,
    RecordChange,
)
from stook_harvester.workbench.effects import Effect
from stook_records import Loss

_EXAMPLES = 5
_RECORDS_LISTED = 50
_LONGEST_VALUE = 300

COLUMNS = ("record", "effect", "field", "kind", "before", "after")


class ImpactTotals:
    """Effects must come in order of harvested id, in which a run settles repeated ids."""

    def __init__(self, scratch: sqlite3.Connection) -> None:
        scratch.execute("CREATE TABLE ids (side, id, PRIMARY KEY (side, id)) WITHOUT ROWID")
        self._scratch = scratch
        self._counts: Counter[str] = Counter()
        self._changes: dict[tuple[str, str], FieldChange] = {}
        self._listed: dict[str, list[RecordChange]] = {}
        self._values: Counter[str] = Counter()
        self._unused, self._lost = _Missing(), _Missing()

    def add(self, effect: Effect) -> Iterator[tuple[object, ...]]:
        """Count an effect, and give its rows for a report."""
        before, after = self._settle(0, effect.before), self._settle(1, effect.after)
        self._counts["records"] += 1
        self._counts["round_trip_failed"] += effect.lost is None
        self._values.update(effect.values)
        self._unused.add(effect.unused)
        self._lost.add(effect.lost or {})
        if isinstance(before, Loss) != isinstance(after, Loss):
            kind = "newly_rejected" if isinstance(after, Loss) else "newly_accepted"
            change = self._list(kind, effect.record, before, after)
            yield effect.record, kind, None, None, change.before, change.after
        elif isinstance(after, Loss) or (before == after and not effect.differences):
            self._counts["unchanged"] += 1
        else:
            self._counts["changed"] += 1
            if before != after:
                self._list("ids_changed", effect.record, before, after)
                yield effect.record, "id_changed", None, None, before, after
            for each in effect.differences:
                key = each.field, each.kind
                group = self._changes.setdefault(key, FieldChange(field=each.field, kind=each.kind))
                group.records += 1
                if len(group.examples) < _EXAMPLES:
                    went, came = ([*map(_cut, v[:_EXAMPLES])] for v in (each.before, each.after))
                    group.examples.append(Example(record=effect.record, before=went, after=came))
                yield effect.record, "changed", *key, each.before, each.after

    def total(self, source: str, against: str) -> Impact:
        return Impact(
            source=source,
            against=against,
            fields=sorted(self._changes.values(), key=lambda e: (-e.records, e.field, e.kind)),
            examples=self._listed,
            unused_fields=[e for e in self._unused.among(self._values) if e.missing == e.values],
            round_trip=self._lost.among(self._values),
        ).model_copy(update=self._counts)

    def _settle(self, side: int, end: str | Loss) -> str | Loss:
        claim = "INSERT OR IGNORE INTO ids VALUES (?, ?)"
        if isinstance(end, Loss) or self._scratch.execute(claim, (side, end)).rowcount:
            return end
        reason = f'Another record has the same published id, "{end}".'
        return Loss("", "duplicate", "index", "repeated-published-id", reason)

    def _list(self, kind: str, record: str, *ends: str | Loss) -> RecordChange:
        before, after = (each.reason if isinstance(each, Loss) else each for each in ends)
        change = RecordChange(record=record, before=before, after=after)
        self._counts[kind] += 1
        if len(listed := self._listed.setdefault(kind, [])) < _RECORDS_LISTED:
            listed.append(change)
        return change


class _Missing:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def add(self, missing: dict[str, list[str]]) -> None:
        for name, values in missing.items():
            self._counts[name] += len(values)
            self._examples.setdefault(name, values[0])

    def among(self, values: Counter[str]) -> list[FieldLoss]:
        return [
            FieldLoss(
                field=name, values=values[name], missing=n, example=_cut(self._examples[name])
            )
            for name, n in sorted(self._counts.items(), key=lambda each: (-each[1], each[0]))
        ]


def _cut(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}…"
