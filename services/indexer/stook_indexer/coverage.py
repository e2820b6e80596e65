"""How many records have each field, and how many values it has in all. These can be summed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from stook_fields.mapping import Fields


@dataclass(frozen=True, slots=True)
class Coverage:
    records: Counter[str] = field(default_factory=Counter)
    values: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, records: Iterable[Fields]) -> Self:
        coverage = cls()
        for fields in records:
            for name, values in fields.items():
                coverage.records[name] += 1
                coverage.values[name] += len(values)
        return coverage

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.records + other.records, self.values + other.values)

    def __sub__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.records - other.records, self.values - other.values)
