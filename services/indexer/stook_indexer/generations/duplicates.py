"""Decides which record to keep when several have the same published id."""

from collections.abc import Iterable, Iterator

from stook_index.values import Entry
from stook_records import Loss


def duplicates_among(entries: Iterable[Entry]) -> Iterator[Loss]:
    """All but the lowest harvested id of each published id, given entries in the index's order."""
    kept: Entry | None = None
    for entry in entries:
        if kept and kept.id == entry.id:
            reason = (
                f'The record "{kept.harvested_id}" has the same published id, '
                f'"{kept.id}", and was kept.'
            )
            yield Loss(entry.harvested_id, "duplicate", "index", "repeated-published-id", reason)
        else:
            kept = entry
