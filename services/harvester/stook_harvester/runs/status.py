"""How a run stands, as the API shows it."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import Connection, Row, func, select

from stook_harvester.tables import notes, progress, warnings
from stook_records import Counts, Topic
from stook_records.topics import STAGES


@dataclass(frozen=True, slots=True)
class Note:
    text: str
    actor: str
    at: datetime


class RunStatus(BaseModel):
    """Once a run has ended, harvested = duplicates + rejected + failed + published."""

    source: str
    run: str
    status: Literal["running", "done", "failed", "stopped"]
    error: str | None
    harvested: int
    duplicates: int
    rejected: int
    failed: int
    published: int
    deleted: int = Field(description="Headers that the source marked as deleted")
    warnings: int
    fetched: int = Field(description="Records and headers read from the source so far")
    settled: int = Field(description="Harvested records that have reached the indexer so far")
    waiting: str | None = Field(description="What the harvest is waiting for just now")
    since: str | None = Field(description="If it asked only for changes, from when")
    same_as: str | None = Field(description="If nothing changed, the run whose results it shares")
    limit: int | None = Field(description="Of a trial, whose `published` records go nowhere")
    analysis: bool = Field(description="Whether it is for searching only, and reaches no feed")
    scheduled: bool
    promotion: Literal["promoted", "held"] | None = Field(description="By `auto_promote`")
    replay_from: Topic | None
    expired: bool = Field(description="Whether its generation and reports have been dropped")
    bundle: str
    started: datetime
    finished: datetime | None
    notes: list[Note]


def status_of(connection: Connection, row: Row[*tuple[Any, ...]]) -> RunStatus:
    counts, settled = (
        (row.counts, row.counts.harvested) if row.counts else _so_far(connection, row.id)
    )
    if row.status not in ("running", "done"):  # What was still on its way fails with the run.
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
        published=counts.passed if row.status == "done" else 0,
        deleted=row.deleted,
        warnings=connection.execute(
            select(func.count()).where(warnings.c.run == row.id)
        ).scalar_one(),
        fetched=row.fetched,
        settled=settled,
        waiting=row.waiting if row.status == "running" and not row.harvest else None,
        since=row.since,
        same_as=row.same_as if row.status == "done" else None,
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
