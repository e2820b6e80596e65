"""What a promotion would change in `prod`, and whether that is too much to do unasked."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from stook_index.comparing import pair_up
from stook_index.values import Entry

_MOST_REMOVED_SHARE = 0.05  # DPLA flags a larger drop.
_MOST_REMOVED_ANYWAY = 10


@dataclass(frozen=True, slots=True)
class Changes:
    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0

    @classmethod
    def between(cls, old: Iterable[Entry], new: Iterable[Entry]) -> Self:
        pairs = pair_up(old, new, lambda entry: entry.publication.id)
        return cls(**Counter(_kind(before, after) for before, after in pairs))

    def objection(self) -> str | None:
        before = self.changed + self.removed + self.unchanged
        if self.removed <= max(_MOST_REMOVED_ANYWAY, before * _MOST_REMOVED_SHARE):
            return None
        return (
            f"{self.removed:,} of the {before:,} records in prod ({self.removed / before:.0%}) "
            "would be removed."
        )


def _kind(before: Entry | None, after: Entry | None) -> str:
    if before is None:
        return "added"
    if after is None:
        return "removed"
    same = (before.digest, before.publication) == (after.digest, after.publication)
    return "unchanged" if same else "changed"
