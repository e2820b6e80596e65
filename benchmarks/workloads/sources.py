"""Defines sources of varied records: their sizes, their changes, and what their provider serves."""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from pathlib import Path
from random import Random

from benchmarks.workloads import endpoint, pa_digital
from benchmarks.workloads.records import is_rejected, record, tombstone

_SOURCES_OF_A_HUB = 46
_SKEW = 1.25  # The largest source has a third of the records, and the smallest 1 in 370.
_LONG_AGO = "2020-01-01T00:00:00Z"


@dataclass(frozen=True)
class Source:
    """Each edition differs from edition 0 in 1% of its records, scattered.

    A tenth of those are removed, a tenth added, and the rest edited.
    """

    name: str
    platform: str
    size: int
    edition: int = 0

    @cached_property
    def _changed(self) -> list[int]:
        count = self.size // 100 if self.edition else 0
        chosen = Random(f"{self.name}/{self.edition}").sample(range(self.size), count - count // 10)
        return [*chosen, *range(self.size, self.size + count // 10)]

    @cached_property
    def _removed(self) -> set[int]:
        return set(self._changed[: len(self._changed) // 10])

    @property
    def _numbers(self) -> list[int]:
        return sorted({*range(self.size), *self._changed} - self._removed)

    @property
    def changes(self) -> int:
        return len(self._changed)

    @property
    def published(self) -> int:
        return sum(not is_rejected(self.name, number) for number in self._numbers)

    def write_records(self, replies: Path) -> None:
        changed = set(self._changed)
        listed = (self._record(number, number in changed) for number in self._numbers)
        endpoint.write_records(replies, self.name, listed, self.size)

    def write_changes(self, replies: Path) -> None:
        listed = (
            tombstone(self.name, n, endpoint.NOW) if n in self._removed else self._record(n, True)
            for n in sorted(self._changed)
        )
        endpoint.write_changes(replies, self.name, listed, self.changes)

    def _record(self, number: int, changed: bool) -> str:
        edition, datestamp = (self.edition, endpoint.NOW) if changed else (0, _LONG_AGO)
        return record(self.name, self.platform, number, edition, datestamp)


def whole_hub(records: int) -> list[Source]:
    """46 sources, the largest first, with the same shares at any size."""
    weights = [rank**-_SKEW for rank in range(1, _SOURCES_OF_A_HUB + 1)]
    # A source whose only record is rejected would fail.
    sizes = [max(2, round(records * weight / sum(weights))) for weight in weights]
    sizes[0] += records - sum(sizes)
    ranked = enumerate(zip(cycle(pa_digital.SOURCES), sizes), start=1)
    return [Source(f"library{rank:02}", platform, size) for rank, (platform, size) in ranked]


def equal_sources(records: int) -> list[Source]:
    """One source for each stylesheet."""
    return [Source(name, name, records // len(pa_digital.SOURCES)) for name in pa_digital.SOURCES]
