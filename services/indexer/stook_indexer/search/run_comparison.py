"""Finds how two runs differ, and in which runs a record changed."""

from collections import Counter

from sqlalchemy import select

from stook_client.models.indexer.run_comparison import (
    Change,
    Comparison,
    CoverageMove,
    IndexedRecord,
)
from stook_index import Index
from stook_index.merge_join import pair_entries
from stook_indexer.environments.move_diff import difference
from stook_indexer.search.scopes import Extent
from stook_indexer.tables import changes, generations
from stook_runtime.database import Database

_EXAMPLES = 50


def compare(index: Index, before: Extent, after: Extent) -> Comparison:
    [old], [new] = before.generations, after.generations
    kinds: Counter[str] = Counter()
    examples: dict[str, list[str]] = {"added": [], "changed": [], "removed": []}
    for pair in pair_entries(index.entries(old), index.entries(new)):
        found = difference(*pair)
        kinds[found.kind if found else "unchanged"] += 1
        if found and found.kind in examples and kinds[found.kind] <= _EXAMPLES:
            examples[found.kind].append(found.new or found.old or "")
    moves = []
    for name in sorted({*before.coverage.records, *after.coverage.records}):
        had, has = before.coverage.records[name], after.coverage.records[name]
        if had * after.records != has * before.records:
            shares = round(100 * had / before.records, 1), round(100 * has / after.records, 1)
            moves.append(CoverageMove(name, had, has, *shares))
    moves.sort(key=lambda each: -abs(each.share_after - each.share_before))
    counts = (kinds[each] for each in ("added", "changed", "removed", "unchanged"))
    added, changed, removed, unchanged = counts
    return Comparison(old.run, new.run, added, changed, removed, unchanged, examples, moves)


def indexed_record(database: Database, index: Index, extent: Extent, record: str) -> IndexedRecord:
    [generation] = extent.generations
    stored = next(iter(index.load(generation, [record])), None)
    runs = select(generations.c.run).filter_by(source=generation.source, published=True)
    logged = select(changes.c.run, changes.c.kind).filter_by(source=generation.source, id=record)
    logged = logged.join(generations, generations.c.run == changes.c.run)
    with database.read() as connection:
        found = [Change(*row) for row in connection.execute(logged.order_by(generations.c.started))]
        if found[0].kind != "added" if found else stored:
            first = connection.scalars(runs.order_by(generations.c.started).limit(1))
            found[:0] = (Change(run, "added") for run in first)
    return IndexedRecord(
        stored.publication if stored else None, stored.fields if stored else {}, found[::-1]
    )
