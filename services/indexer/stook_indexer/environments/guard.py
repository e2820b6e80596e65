"""Decides whether to hold a promotion, from what it would change of one source."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from stook_client.models.indexer.environments import Turnover
from stook_records import Loss
from stook_records.wording import count

_MOST_REMOVED_SHARE = 0.05  # DPLA flags a larger drop.
_MOST_REMOVED_ANYWAY = 10


@dataclass(frozen=True, slots=True)
class Group:
    """A count of records, with the first one's published id and a detail about it."""

    records: int = 0
    id: str = ""
    detail: str = ""


@dataclass(frozen=True, slots=True)
class Changes:
    """What a move would change of the `before` records of a source, for the guard to judge.

    `failed` and `unexplained` are among the removed. `unread` is a part of the source that could be
    read last time and not now. `clashes` is keyed by the other source.
    """

    before: int
    turnover: Turnover
    failed: Group = Group()
    renamed: Group = Group()
    clashes: dict[str, Group] = field(default_factory=dict)
    unexplained: int = 0
    unread: Loss | None = None

    def objections(self, source: str) -> Iterator[str]:
        if self.renamed.records:
            yield (
                f"{count(self.renamed.records, 'record')} would get another id, which breaks "
                f'every link to them. For one, "{self.renamed.id}" would become '
                f"{self.renamed.detail}."
            )
        removed = self.turnover.removed
        if removed > max(_MOST_REMOVED_ANYWAY, self.before * _MOST_REMOVED_SHARE):
            yield (
                f"{removed:,} of the {self.before:,} records in prod "
                f"({removed / self.before:.0%}) would be removed."
            )
        if self.failed.records:
            yield (
                f"{count(self.failed.records, 'record')} would be removed because of an error. "
                f'For one, "{self.failed.id}": {self.failed.detail}'
            )
        if self.unexplained and self.unread:
            place, reason = self.unread.id, self.unread.reason
            yield (
                f"{count(self.unexplained, 'record')} would be removed, and part of the source "
                f"could not be read. {reason if place in reason else f'{place}: {reason}'}"
            )
        for other, clash in self.clashes.items():
            yield (
                f"{source} and {other} would both have {count(clash.records, 'id')}, such as "
                f'"{clash.id}". An id stays with the source that had it first.'
            )
