"""Counts how many records have each field, and how many values it has. The counts can be summed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import Self

from stook_fields.mapping import Shape


@dataclass(frozen=True, slots=True)
class Coverage:
    records: Counter[str] = field(default_factory=Counter)
    values: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, records: Iterable[Shape]) -> Self:
        coverage = cls()
        # Counted as pairs, since there are few different ones and Python's loop is slow.
        for (name, values), having in Counter(
            chain.from_iterable(map(dict.items, records))
        ).items():
            coverage.records[name] += having
            coverage.values[name] += having * values
        return coverage

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.records + other.records, self.values + other.values)

    def __sub__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.records - other.records, self.values - other.values)
