"""Finishes a generation that has all its batches, and moves `dev` to it.

Every step is safe to repeat after a crash.
"""

from dataclasses import asdict, replace

from sqlalchemy import Connection, exists, select, update

from stook_fields.coverage import Coverage
from stook_index import Index
from stook_index.merge_join import pair_entries
from stook_index.values import Generation
from stook_indexer.environments.move_diff import difference
from stook_indexer.environments.pointers import Environments, generation_of, point
from stook_indexer.generations.duplicates import duplicates_among
from stook_indexer.losses import losses_of
from stook_indexer.tables import (
    AutoPromotion,
    GenerationStatus,
    batches,
    changes,
    generations,
    losses,
)
from stook_records import Counts, Run
from stook_records.errors import StookError
from stook_runtime.chunks import chunks
from stook_runtime.database import Database, upsert


def seal(database: Database, index: Index, environments: Environments, run: Run) -> None:
    generation = Generation(run.source, run.id)
    stored = index.commit(generation)
    if index.repeats_an_id(generation):
        _remove_duplicates(database, index, generation)
        stored = index.commit(generation)
    counts, coverage = _sum_up(database, run, index.kept_coverage(generation))
    if stored != counts.passed:
        raise StookError(f"The index holds {stored:,} records and not {counts.passed:,}.")
    published = bool(stored) and not run.trial
    with database.read() as connection:
        moves_dev = published and is_newest(connection, run)
    if moves_dev and (last := environments.holdings("dev").get(run.source)):
        _log_changes(database, index, [generation_of(last), generation])
    sealed = update(generations).filter_by(run=run.id).values(counts=counts, fields=coverage)
    with database.write() as connection:
        if moves_dev:
            point(connection, "dev", run.source, run.id, back=False)
            sealed = sealed.values(promotion=AutoPromotion.DUE if run.auto_promote else None)
        connection.execute(
            sealed.values(
                status=GenerationStatus.READY if stored else GenerationStatus.EMPTY,
                published=published,
            )
        )


def _remove_duplicates(database: Database, index: Index, generation: Generation) -> None:
    # Every duplicate is on record before any is removed, so a crash cannot lose count of one.
    for duplicates in chunks(duplicates_among(index.entries(generation)), 100):
        stored = index.load(generation, [each.id for each in duplicates])
        fields = {each.harvested_id: Coverage.of([each.fields]) for each in stored}
        rows = [asdict(e) | {"run": generation.run, "fields": fields[e.id]} for e in duplicates]
        with database.write() as connection:
            upsert(connection, losses, rows)
    for duplicates in chunks(losses_of(database, generation, fate="duplicate")):
        index.remove(generation, [each.id for each in duplicates])


def _sum_up(database: Database, run: Run, kept: Coverage) -> tuple[Counts, Coverage]:
    counts, coverage = Counts(), kept
    removed = select(losses.c.fields).filter_by(run=run.id, fate="duplicate")
    with database.read() as connection:
        connection.execution_options(yield_per=500)
        for batch in connection.execute(select(batches).filter_by(run=run.id)):
            counts, coverage = counts + batch.counts, coverage + batch.fields
        for fields in connection.scalars(removed):
            counts = replace(counts, duplicates=counts.duplicates + 1, passed=counts.passed - 1)
            coverage -= fields
    return counts, coverage


def _log_changes(database: Database, index: Index, pair: list[Generation]) -> None:
    if pair[0] not in index.generations():
        return
    key = {"source": pair[1].source, "run": pair[1].run}
    entries = pair_entries(index.entries(pair[0]), index.entries(pair[1]))
    found = (each for old, new in entries if (each := difference(old, new)))
    for some in chunks(each for each in found if each.kind != "unchanged"):
        rows = {e.new or e.old: key | {"id": e.new or e.old, "kind": e.kind} for e in some}
        with database.write() as connection:
            upsert(connection, changes, list(rows.values()))


def is_newest(connection: Connection, run: Run) -> bool:
    """Whether neither this run nor a later one was published. Old events never move `dev` back."""
    published = exists().where(
        generations.c.source == run.source,
        generations.c.started >= run.started,
        generations.c.published,
    )
    return not connection.scalar(select(published))
