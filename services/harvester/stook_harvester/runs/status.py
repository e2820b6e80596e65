"""Works out the status and the counts of a run, for the API."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, bindparam, func, select, type_coerce

from stook_client.models.harvester.runs import Note, RunStatus
from stook_harvester.tables import RunState, notes, progress, runs, warnings
from stook_records import Counts, Topic
from stook_records.topics import STAGES
from stook_runtime.database.columns import Typed


@dataclass(frozen=True, slots=True)
class _Bundled:
    bundle: str


@dataclass(frozen=True, slots=True)
class _ShownRun:
    started: datetime
    rules: _Bundled
    analysis: bool = False


@dataclass(frozen=True, slots=True)
class _ShownPlan:
    """The part of a `Plan` that a status shows. Reading the rest would check its settings again."""

    run: _ShownRun
    limit: int | None = None
    replay_from: Topic | None = None


STATUS_ROWS = select(
    *(each for each in runs.c if each is not runs.c.plan),
    type_coerce(runs.c.plan, Typed(_ShownPlan)).label("plan"),
).select_from(runs)
_IDS = bindparam("ids", type_=runs.c.id.type, expanding=True)
_WARNINGS = (
    select(warnings.c.run, func.count().label("warnings"))
    .where(warnings.c.run.in_(_IDS))
    .group_by(warnings.c.run)
)
_NOTES = select(notes).where(notes.c.run.in_(_IDS)).order_by(notes.c.at)


def statuses_of(connection: Connection, rows: Sequence[Row[*tuple[Any, ...]]]) -> list[RunStatus]:
    """Takes rows of `STATUS_ROWS`, and reads the warnings and notes of all the runs together."""
    ids = {"ids": [row.id for row in rows]}
    warned = {each.run: each.warnings for each in connection.execute(_WARNINGS, ids)}
    noted = defaultdict(list)
    for each in connection.execute(_NOTES, ids):
        noted[each.run].append(Note(each.text, each.actor, each.at))
    return [_status(connection, row, warned.get(row.id, 0), noted[row.id]) for row in rows]


def _status(
    connection: Connection, row: Row[*tuple[Any, ...]], warned: int, noted: list[Note]
) -> RunStatus:
    counts, settled = (
        (row.counts, row.counts.harvested) if row.counts else _so_far(connection, row.id)
    )
    if row.status not in (RunState.RUNNING, RunState.DONE):
        # The records that were still on their way, or not yet sent, fail with the run.
        unsent = max((row.size or 0) - counts.harvested, 0)
        counts = replace(counts, failed=counts.failed + counts.passed + unsent, passed=0)
    return RunStatus(
        source=row.source,
        run=row.id,
        status=row.status,
        error=row.error,
        harvested=counts.harvested,
        duplicates=counts.duplicates,
        rejected=counts.rejected,
        failed=counts.failed,
        published=counts.passed if row.status == RunState.DONE else 0,
        deleted=row.deleted,
        warnings=warned,
        fetched=row.fetched,
        settled=settled,
        waiting=row.waiting if row.status == RunState.RUNNING and not row.harvest else None,
        since=row.since,
        same_as=row.same_as if row.status == RunState.DONE else None,
        limit=row.plan.limit,
        analysis=row.plan.run.analysis,
        scheduled=row.due is not None,
        promotion=row.promotion,
        replay_from=row.plan.replay_from,
        expired=row.expired,
        bundle=row.plan.run.rules.bundle,
        started=row.plan.run.started,
        finished=row.finished,
        notes=noted,
    )


def _so_far(connection: Connection, run: str) -> tuple[Counts, int]:
    """The sum over batches, and how many records are indexed."""
    sums = (func.sum(progress.c[name]) for name in Counts.__match_args__)
    query = select(progress.c.stage, *sums).filter_by(run=run).group_by(progress.c.stage)
    by_topic = {STAGES[row[0]]: Counts(*row[1:]) for row in connection.execute(query)}
    return sum(by_topic.values(), Counts()), by_topic.get(Topic.INDEXED, Counts()).harvested
