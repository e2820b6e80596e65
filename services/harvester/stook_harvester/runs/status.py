"""Works out the status and the counts of a run, for the API."""

from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row, func, select

from stook_client.models.harvester.runs import Note, RunStatus
from stook_harvester.tables import RunState, notes, progress, warnings
from stook_records import Counts, Topic
from stook_records.topics import STAGES


def status_of(connection: Connection, row: Row[*tuple[Any, ...]]) -> RunStatus:
    counts, settled = (
        (row.counts, row.counts.harvested) if row.counts else _so_far(connection, row.id)
    )
    if row.status not in (RunState.RUNNING, RunState.DONE):
        # The records that were still on their way fail with the run.
        counts = replace(counts, failed=counts.failed + counts.passed, passed=0)
    noted = select(notes).filter_by(run=row.id).order_by(notes.c.at)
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
        warnings=connection.execute(
            select(func.count()).where(warnings.c.run == row.id)
        ).scalar_one(),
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
        notes=[Note(each.text, each.actor, each.at) for each in connection.execute(noted)],
    )


def _so_far(connection: Connection, run: str) -> tuple[Counts, int]:
    """The sum over batches, and how many records are indexed."""
    sums = (func.sum(progress.c[name]) for name in Counts.__match_args__)
    query = select(progress.c.stage, *sums).filter_by(run=run).group_by(progress.c.stage)
    by_topic = {STAGES[row[0]]: Counts(*row[1:]) for row in connection.execute(query)}
    return sum(by_topic.values(), Counts()), by_topic.get(Topic.INDEXED, Counts()).harvested
