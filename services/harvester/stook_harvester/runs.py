"""Runs and their status, from the harvester's own work and from what the other services report."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import Connection, Row, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from stook_harvester.plans import Plan
from stook_harvester.tables import progress, runs, warnings
from stook_records import Counts, Event, Progress, RunDone, RunExpired, RunFailed, Topic
from stook_records.errors import ConflictError, NotFoundError
from stook_records.topics import STAGES
from stook_runtime.database import Database, upsert
from stook_runtime.paging import Page, Window, page_of_rows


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
    replay_from: Topic | None
    expired: bool = Field(description="Whether its generation and reports have been dropped")
    bundle: str
    started: datetime
    finished: datetime | None


@dataclass(frozen=True, slots=True)
class RunWarning:
    record: str | None
    message: str


@dataclass(frozen=True, slots=True)
class Unsent:
    """A run that still needs the harvester. It has a `harvest` once its snapshot is whole."""

    plan: Plan
    harvest: str | None


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def open(self, plan: Plan, harvest: str | None = None, deleted: int = 0) -> str:
        """Record a new run and give its id, or that of an equal run that is still harvesting."""
        run = plan.run
        row = {"id": run.id, "source": run.source, "running": run.source, "plan": plan}
        row |= {"rank": f"{run.started:%Y%m%d%H%M%S%f}", "status": "running"}
        start = insert(runs).values(
            fetched=0, sent=False, expired=False, harvest=harvest, deleted=deleted
        )
        try:
            with self._database.write() as connection:
                connection.execute(start, row)
        except IntegrityError as error:
            other = self.unsent(run.source)
            if other and not other.harvest and other.plan.does_the_same_as(plan):
                return other.plan.run.id
            raise _busy(run.source) from error
        return run.id

    def refuse_if_running(self, source: str) -> None:
        with self._database.read() as connection:
            if connection.scalar(select(runs.c.id).filter_by(running=source)):
                raise _busy(source)

    def waiting_sources(self) -> list[str]:
        query = select(runs.c.source).where(runs.c.running.is_not(None), ~runs.c.sent)
        with self._database.read() as connection:
            return list(connection.scalars(query.order_by(runs.c.rank)))

    def unsent(self, source: str) -> Unsent | None:
        with self._database.read() as connection:
            row = connection.execute(select(runs).filter_by(running=source, sent=False)).first()
        return Unsent(row.plan, row.harvest) if row else None

    def finished_with(self, harvest: str, source: str) -> list[Plan]:
        """The runs of a harvest that reached the indexer whole and are still kept, newest first."""
        query = select(runs.c.plan).filter_by(source=source, harvest=harvest, expired=False)
        query = query.where(runs.c.counts.is_not(None)).order_by(runs.c.rank.desc())
        with self._database.read() as connection:
            return list(connection.scalars(query))

    def change_plan(self, plan: Plan, warning: str) -> None:
        run = plan.run.id
        with self._database.write() as connection:
            connection.execute(update(runs).filter_by(id=run).values(plan=plan))
            upsert(connection, warnings, [{"run": run, "position": 0, "message": warning}])

    def mark_sent(self, run: str) -> None:
        with self._database.write() as connection:
            connection.execute(update(runs).filter_by(id=run).values(sent=True))

    def hear(self, event: Event) -> None:
        """Take in an event of `stook.runs`. One about an unknown run changes nothing."""
        with self._database.write() as connection:
            match event:
                case Progress():
                    key = {"run": event.run, "topic": event.topic, "sequence": event.sequence}
                    upsert(connection, progress, [key | asdict(event.counts)])
                case RunDone():
                    # A failed run may still end well, when its dead letter is sent again.
                    self._end(connection, event, ["running", "failed"], status="done", error=None)
                case RunFailed():
                    self._end(connection, event, ["running"], status="failed", error=event.error)
                case RunExpired():
                    connection.execute(update(runs).filter_by(id=event.run).values(expired=True))

    def _end(
        self, connection: Connection, event: RunDone | RunFailed, was: list[str], **end: str | None
    ) -> None:
        connection.execute(
            update(runs)
            .where(runs.c.id == event.run, runs.c.status.in_(was))
            .values(running=None, finished=self._database.now(), counts=event.counts, **end)
        )

    def status(self, run: str) -> RunStatus:
        with self._database.read() as connection:
            if row := connection.execute(select(runs).filter_by(id=run)).first():
                return _status(connection, row)
        raise NotFoundError(f'There is no run "{run}".')

    def latest(self, source: str) -> RunStatus | None:
        query = select(runs).filter_by(source=source).order_by(runs.c.rank.desc()).limit(1)
        with self._database.read() as connection:
            row = connection.execute(query).first()
            return _status(connection, row) if row else None

    def page(self, source: str | None, window: Window) -> Page[RunStatus]:
        query = select(runs) if source is None else select(runs).filter_by(source=source)
        with self._database.read() as connection:
            return page_of_rows(
                connection,
                query,
                [runs.c.rank, runs.c.id],
                window,
                lambda row: _status(connection, row),
                descending=True,
            )

    def warnings(self, run: str, window: Window) -> Page[RunWarning]:
        self.status(run)
        with self._database.read() as connection:
            return page_of_rows(
                connection,
                select(warnings).filter_by(run=run),
                [warnings.c.position],
                window,
                lambda row: RunWarning(row.record, row.message),
            )


def _busy(source: str) -> ConflictError:
    return ConflictError(f"A run of {source} is under way. Wait for it.")


def _status(connection: Connection, row: Row[*tuple[Any, ...]]) -> RunStatus:
    counts, settled = (
        (row.counts, row.counts.harvested) if row.counts else _so_far(connection, row.id)
    )
    if row.status not in ("running", "done"):  # What was still on its way fails with the run.
        counts = replace(counts, failed=counts.failed + counts.passed, passed=0)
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
        replay_from=row.plan.replay_from,
        expired=row.expired,
        bundle=row.plan.run.rules.bundle,
        started=row.plan.run.started,
        finished=row.finished,
    )


def _so_far(connection: Connection, run: str) -> tuple[Counts, int]:
    """The sum over batches of the furthest news of each, and how many records are indexed."""
    rows = connection.execute(select(progress).filter_by(run=run))
    furthest = {row.sequence: row for row in sorted(rows, key=lambda r: STAGES.index(r.topic))}
    total, settled = Counts(), 0
    for row in furthest.values():
        counts = Counts(row.duplicates, row.rejected, row.failed, row.passed)
        total += counts
        settled += counts.harvested if row.topic == Topic.INDEXED else 0
    return total, settled
