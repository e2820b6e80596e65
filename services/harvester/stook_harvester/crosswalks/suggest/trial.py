"""Tries a crosswalk on records, to see what it gives and which of their fields it reads."""

from collections.abc import Sequence
from pathlib import Path

from stook_harvester.crosswalks.source_fields import Column, named_elements
from stook_records import Record
from stook_rules.bundles.ad_hoc import edited
from stook_rules.crosswalk.engine import Owner, metadata_root, transform_record
from stook_rules.crosswalk.loader import read_crosswalk
from stook_rules.xml.parsing import parse, serialize

_ENOUGH = 5
_MOST = 30


class Trial:
    """Tries a text as if it stood at `path` among the rules in `folder`."""

    def __init__(
        self, folder: Path, path: str, text: str, records: Sequence[Record], owner: Owner
    ) -> None:
        with edited(folder, {path: text}, [path]) as copy:
            self.crosswalk = read_crosswalk(copy, path)
        self._records = records
        self._owner = owner
        self._results = list(map(self._apply, records))

    def values(self, field: str) -> list[str]:
        return [value for each in self._results for value in each.get(field, ())]

    def share(self, field: str) -> float:
        return sum(field in each for each in self._results) / len(self._results)

    def fields_fed_by(self, column: Column) -> set[str]:
        """Gives the fields that change if the column is emptied. This works for any XPath."""
        fed: set[str] = set()
        by_cell = {tuple(cell): number for number, cell in column.cells.items()}
        numbers = list(by_cell.values())
        for tried, number in enumerate(numbers[:: len(numbers) // _MOST + 1]):
            if fed and tried >= _ENOUGH:
                break
            document = parse(self._records[number].xml)
            for name, element in list(named_elements(metadata_root(document))):
                if name == column.name:
                    element.clear()
            before = self._results[number]
            after = self._apply(Record(self._records[number].id, serialize(document)))
            fed.update(name for name in before if before[name] != after.get(name))
        return fed

    def is_repeated(self, column: Column) -> bool:
        """Tells whether the column alone gives a value of the result, as another one does too.

        Emptying MARC's 260 $c changes nothing if 008 has the same year.
        """
        for number in list(column.cells)[:_ENOUGH]:
            alone, without = (self._with_only(number, name) for name in (column.name, None))
            for field, values in alone.items():
                own = set(values).difference(without.get(field, ()))
                if own.intersection(self._results[number].get(field, ())):
                    return True
        return False

    def _with_only(self, number: int, kept: str | None) -> dict[str, list[str]]:
        document = parse(self._records[number].xml)
        for name, element in list(named_elements(metadata_root(document))):
            if name != kept:
                element.text = None
        return self._apply(Record(self._records[number].id, serialize(document)))

    def _apply(self, record: Record) -> dict[str, list[str]]:
        found = transform_record(self.crosswalk, record, self._owner)[1]
        return {name: values for name, values in found.values.items() if values}
