"""Stores how far each batch of a run has come."""

from dataclasses import asdict
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, func, select, text

from stook_harvester.tables import progress, runs
from stook_records import Progress, Topic
from stook_records.topics import STAGES
from stook_runtime.database import Database


class Outgoing(NamedTuple):
    """A run under way whose harvest is whole.

    `records` have been sent, and `in_flight` counts the batches of them that are not yet indexed.
    """

    run: str
    source: str
    has_end: bool
    is_unchanged: bool
    records: int
    in_flight: int


UNDER_WAY = runs.c.running > ""  # Unlike IS NOT NULL, this makes SQLite use the index.

_IN_FLIGHT = progress.c.stage < STAGES.index(Topic.INDEXED)
_RECORDS = progress.c.duplicates + progress.c.rejected + progress.c.failed + progress.c.passed
_OUTGOING = (
    select(
        runs.c.id,
        runs.c.source,
        runs.c.sent,
        runs.c.same_as.is_not(None),
        select(func.coalesce(func.sum(_RECORDS), 0))
        .where(progress.c.run == runs.c.id)
        .scalar_subquery(),
        select(func.count()).where(progress.c.run == runs.c.id, _IN_FLIGHT).scalar_subquery(),
    )
    .where(UNDER_WAY, runs.c.harvest.is_not(None))
    .order_by(runs.c.rank)
)
_SEQUENCES = select(progress.c.sequence).filter_by(run=bindparam("run"))
_COUNT = select(func.count()).where(progress.c.run == bindparam("run"))
# SQLAlchemy has no statement for this that suits both databases.
_ADVANCE = text(
    "INSERT INTO progress (run, sequence, stage, duplicates, rejected, failed, passed) "
    "VALUES (:run, :sequence, :stage, :duplicates, :rejected, :failed, :passed) "
    "ON CONFLICT (run, sequence) DO UPDATE SET stage = :stage, duplicates = :duplicates, "
    "rejected = :rejected, failed = :failed, passed = :passed WHERE progress.stage < :stage"
)


def note_progress(database: Database, event: Progress) -> None:
    """Keeps a batch's furthest news, in whatever order it comes."""
    row = {"run": event.run, "sequence": event.sequence, "stage": STAGES.index(event.topic)}
    with database.write() as connection:
        connection.execute(_ADVANCE, row | asdict(event.counts))


def outgoing_runs(database: Database) -> list[Outgoing]:
    """The oldest first."""
    with database.read() as connection:
        return list(map(Outgoing._make, connection.execute(_OUTGOING)))


def sent_sequences(database: Database, run: str) -> set[int]:
    with database.read() as connection:
        return set(connection.scalars(_SEQUENCES, {"run": run}))


def sent_count(database: Database, run: str) -> int:
    with database.read() as connection:
        count: int = connection.execute(_COUNT, {"run": run}).scalar_one()
    return count


def forget_unindexed(connection: Connection, run: str) -> None:
    """Have those batches of a run sent again that never reached the index."""
    connection.execute(delete(progress).where(progress.c.run == run, _IN_FLIGHT))
