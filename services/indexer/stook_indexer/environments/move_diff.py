"""Works out what a move would change. The differences go to a temporary file, not to memory."""

import json
import sqlite3
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from itertools import takewhile
from typing import NamedTuple

from stook_client.models.indexer.environments import Turnover
from stook_index import Index
from stook_index.merge_join import pair_entries, pair_up
from stook_index.values import Entry, Generation
from stook_indexer.environments.guard import Changes, Group
from stook_records import Loss
from stook_records.records import NAMELESS_CAUSES
from stook_runtime.chunks import chunks
from stook_runtime.process.priority import give_way

_EXAMPLES = 10
# `holders` has the other sources that would hold an added or removed id.
_SCHEMA = """
CREATE TABLE differences (id, source, kind, old, new, PRIMARY KEY (id, source)) WITHOUT ROWID;
CREATE INDEX by_kind ON differences (source, kind);
CREATE TABLE holders (id, source, PRIMARY KEY (id, source)) WITHOUT ROWID;
CREATE TABLE losses (source, id, fate, reason, PRIMARY KEY (source, id)) WITHOUT ROWID;
"""
_MARK_MOVED = """
UPDATE differences AS d SET kind = 'moved' WHERE
    kind = 'removed' AND EXISTS (SELECT 1 FROM holders WHERE id = d.id)
    OR kind = 'added' AND EXISTS (SELECT 1 FROM differences WHERE id = d.id AND new IS NULL)
"""
_REMOVED = """
FROM differences d LEFT JOIN losses l ON l.source = d.source AND l.id = d.old
WHERE d.source = :source AND d.kind = 'removed'
"""
_RENAMED = f"""
SELECT count(*), min(id), detail FROM (
    SELECT d.id, '"' || e.id || '"' AS detail FROM differences d
    JOIN differences e ON e.source = d.source AND e.new = d.old AND e.id != d.id
    WHERE d.source = :source
    UNION ALL SELECT d.id, 'that of another record' {_REMOVED} AND l.fate = 'duplicate'
)
"""
_CLASHES = """
SELECT h.source, count(*), min(d.id) FROM differences d JOIN holders h USING (id)
WHERE d.source = :source AND d.old IS NULL AND h.source != d.source GROUP BY h.source
"""


class IdChange(NamedTuple):
    """`old` and `new` are harvested ids. If only they differ, it is `unchanged`."""

    id: str
    kind: str
    old: str | None
    new: str | None


def diff_move(
    index: Index,
    losses_of: Callable[[Generation], Iterable[Loss]],
    before: Mapping[str, Generation],
    after: Mapping[str, Generation],
    sources: Iterable[str],
) -> dict[str, Changes]:
    """`before` and `after` are the whole environment, of which `sources` move."""
    with closing(sqlite3.connect("")) as scratch:
        scratch.executescript(_SCHEMA)
        diff = _MoveDiff(scratch, index, losses_of)
        alike = {name: diff.compare(name, before.get(name), after.get(name)) for name in sources}
        diff.find_holders(after.values())
        return {
            name: diff.changes(name, same, before.get(name), after.get(name))
            for name, same in alike.items()
        }


class _MoveDiff:
    def __init__(
        self,
        scratch: sqlite3.Connection,
        index: Index,
        losses_of: Callable[[Generation], Iterable[Loss]],
    ) -> None:
        self._scratch = scratch
        self._index = index
        self._losses_of = losses_of

    def compare(self, source: str, old: Generation | None, new: Generation | None) -> int:
        """Note the differences, and count the records that have none."""
        olds, news = (self._index.entries(each) if each else () for each in (old, new))
        alike = 0
        for pairs in chunks(pair_entries(olds, news)):
            rows = [(source, *row) for pair in pairs if (row := difference(*pair))]
            self._scratch.executemany(
                "INSERT INTO differences (source, id, kind, old, new) VALUES (?, ?, ?, ?, ?)", rows
            )
            alike += len(pairs) - len(rows)
            give_way()
        return alike

    def find_holders(self, generations: Iterable[Generation]) -> None:
        spans = self._scratch.execute(
            "SELECT source, min(id), max(id) FROM differences "
            "WHERE kind IN ('added', 'removed') GROUP BY source"
        ).fetchall()
        for generation in generations:
            # Ids usually start with their source's name, and then almost nothing is read.
            if ends := [end for name, *span in spans if name != generation.source for end in span]:
                ids = (each.id for each in self._index.entries(generation, start=min(ends)))
                for chunk in chunks(takewhile(max(ends).__ge__, ids)):
                    self._scratch.execute(
                        "INSERT INTO holders SELECT DISTINCT id, :source FROM differences WHERE "
                        "source != :source AND id IN (SELECT value FROM json_each(:ids))",
                        {"source": generation.source, "ids": json.dumps(chunk)},
                    )
                    give_way()
        self._scratch.execute(_MARK_MOVED)
        self._scratch.execute("CREATE INDEX by_record ON differences (source, new)")

    def changes(
        self, source: str, alike: int, old: Generation | None, new: Generation | None
    ) -> Changes:
        def ask(sql: str) -> sqlite3.Cursor:
            return self._scratch.execute(sql, {"source": source})

        def group(sql: str) -> Group:
            row = ask(sql).fetchone()
            return Group(*row) if row[0] else Group()

        ours = "FROM differences WHERE source = :source"
        kinds = dict(ask(f"SELECT kind, count(*) {ours} GROUP BY kind"))
        unread = self._note_losses(old, new) if old and new and "removed" in kinds else None
        turnover = Turnover(
            added=kinds.get("added", 0),
            changed=kinds.get("changed", 0),
            removed=kinds.get("removed", 0),
            moved=kinds.get("moved", 0),
            unchanged=alike + kinds.get("unchanged", 0),
            examples={
                kind: [
                    row[0]
                    for row in ask(
                        f"SELECT id {ours} AND kind = '{kind}' ORDER BY id LIMIT {_EXAMPLES}"
                    )
                ]
                for kind in ("added", "changed", "removed", "moved")
            },
        )
        return Changes(
            before=alike + ask(f"SELECT count(old) {ours}").fetchone()[0],
            turnover=turnover,
            failed=group(f"SELECT count(*), min(d.id), l.reason {_REMOVED} AND l.fate = 'failed'"),
            renamed=group(_RENAMED),
            clashes={other: Group(*rest) for other, *rest in ask(_CLASHES)},
            unexplained=ask(f"SELECT count(*) {_REMOVED} AND l.id IS NULL").fetchone()[0],
            unread=unread,
        )

    def _note_losses(self, old: Generation, new: Generation) -> Loss | None:
        """Store the new run's losses. Return any part that only the old run could read."""
        unread = None
        for was, now in pair_up(self._losses_of(old), self._losses_of(new), lambda loss: loss.id):
            if now:
                row = new.source, now.id, now.fate, now.reason
                self._scratch.execute("INSERT INTO losses VALUES (?, ?, ?, ?)", row)
                unread = unread or (now if not was and now.cause in NAMELESS_CAUSES else None)
        return unread


def difference(old: Entry | None, new: Entry | None) -> IdChange | None:
    if old == new:
        return None
    if old and new:
        same = _served(old) == _served(new)
        if same and old.harvested_id == new.harvested_id:
            return None
        kind = "unchanged" if same else "changed"
        return IdChange(new.id, kind, old.harvested_id, new.harvested_id)
    if new:
        return IdChange(new.id, "added", None, new.harvested_id)
    return IdChange(old.id, "removed", old.harvested_id, None) if old else None


def _served(entry: Entry) -> tuple[object, ...]:
    return entry.digest, entry.listing.sets, entry.listing.format, entry.listing.extras
