"""Counts how many records have each field, and how many values it has. The counts can be summed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import Self

from stook_fields.mapping import Fields, Shape


@dataclass(frozen=True, slots=True)
class Coverage:
    records: Counter[str] = field(default_factory=Counter)
    values: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, records: Iterable[Fields]) -> Self:
        pairs = (zip(each, map(len, each.values()), strict=True) for each in records)
        return cls._of_counted(Counter(chain.from_iterable(pairs)).items())

    @classmethod
    def of_shapes(cls, shapes: Iterable[Shape]) -> Self:
        counted = Counter(" ".join(filter(None, shapes)).split(" "))
        split = ((each.partition("="), having) for each, having in counted.items() if each)
        return cls._of_counted(((name, int(values)), n) for (name, _, values), n in split)

    @classmethod
    def _of_counted(cls, counted: Iterable[tuple[tuple[str, int], int]]) -> Self:
        """Each name is counted with its number of values, since few such pairs are different."""
        coverage = cls()
        for (name, values), having in counted:
            coverage.records[name] += having
            coverage.values[name] += having * values
        return coverage

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.records + other.records, self.values + other.values)

    def __sub__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.records - other.records, self.values - other.values)
