"""Finds how each record differs between two feeds, and totals the differences."""

from collections.abc import Collection, Iterator

from stook_client.models.harvester.feed_comparison import Comparison, FieldTotal
from stook_harvester.feed_comparison.copies import Copy
from stook_rules.xml.diff import Difference, differences
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, oai_metadata, parse, serialize

COLUMNS = ("id", "difference", "field", "old", "new")

_EXAMPLES = 5
_MOST_FIELDS = 200
_SHOWN_CHARACTERS = 200


class DifferenceTotals:
    def __init__(self, ignored: Collection[str]) -> None:
        self._ignored = ignored
        self._counts = dict.fromkeys(["same", "changed", "only_old", "only_new", "unreadable"], 0)
        self._examples: dict[str, list[str]] = {}
        self._fields: dict[tuple[str, str], FieldTotal] = {}

    def add(self, record: str, old: Copy | None, new: Copy | None) -> list[dict[str, object]]:
        """Count a record, and give its rows of the report."""
        problems = {"old": old and old.problem, "new": new and new.problem}
        if old and new and not any(problems.values()):
            return self._add_pair(record, old, new)
        fate = "unreadable" if any(problems.values()) else "only_old" if old else "only_new"
        self._counts[fate] += 1
        if self._counts[fate] <= _EXAMPLES:
            self._examples.setdefault(fate, []).append(record)
        return [{"id": record, "difference": fate, **problems}]

    def total(self, warnings: list[str]) -> Comparison:
        fields = sorted(self._fields.values(), key=lambda each: (-each.records, each.field))
        return Comparison(**self._counts, examples=self._examples, fields=fields, warnings=warnings)

    def _add_pair(self, record: str, old: Copy, new: Copy) -> list[dict[str, object]]:
        found = [each for each in _differences(old, new) if each.field not in self._ignored]
        self._counts["changed" if found else "same"] += 1
        for each in found:
            if total := self._fields.get((each.field, each.kind)):
                total.records += 1
            elif len(self._fields) < _MOST_FIELDS:
                went, came = ("; ".join(v)[:_SHOWN_CHARACTERS] for v in (each.before, each.after))
                total = FieldTotal(each.field, each.kind, 1, record, went, came)
                self._fields[each.field, each.kind] = total
        return [
            {"id": record, "difference": e.kind, "field": e.field, "old": e.before, "new": e.after}
            for e in found
        ]


def _differences(old: Copy, new: Copy) -> Iterator[Difference]:
    """Of a header, only the sets count: datestamps always differ."""
    before, after = parse(old.xml), parse(new.xml)
    if (olds := _sets(before)) != (news := _sets(after)):
        yield Difference("setSpec", "changed", olds, news)
    roots = (oai_metadata(before), oai_metadata(after))
    yield from differences(*(serialize(root) for root in roots if root is not None))


def _sets(record: Element) -> list[str]:
    return sorted({(e.text or "").strip() for e in record.iterfind(f"{OAI}header/{OAI}setSpec")})
