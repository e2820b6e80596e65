"""Stores runs, and updates them from the events that the other services send."""

import secrets
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from sqlalchemy import Connection, exists, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from stook_client.models.harvester.runs import RunStatus, RunWarning
from stook_client.models.paging import Page
from stook_harvester.alerts.outbox import enqueue
from stook_harvester.harvest.stored_harvest import StoredHarvest
from stook_harvester.models.alert import Alert
from stook_harvester.models.plan import Plan
from stook_harvester.runs.progress import UNDER_WAY, forget_unindexed, note_progress
from stook_harvester.runs.status import STATUS_ROWS, statuses_of
from stook_harvester.tables import RunState, harvests, notes, runs, warnings
from stook_records import (
    Event,
    Progress,
    PromotionHeld,
    RepeatRefused,
    Run,
    RunDone,
    RunExpired,
    RunFailed,
    RunStopped,
    Topic,
)
from stook_records.errors import ConflictError, NotFoundError
from stook_runtime.database import Database, upsert
from stook_runtime.http.paging import Window, page_of_rows

_LISTED = STATUS_ROWS.where(~runs.c.unlisted)
_UNHARVESTED = (
    select(runs.c.source, runs.c.id)
    .where(UNDER_WAY, runs.c.harvest.is_(None))
    .order_by(runs.c.rank)
)


@dataclass(frozen=True, slots=True)
class Unsent:
    """A run whose batches have not all been sent. It has a `harvest` once that is whole."""

    plan: Plan
    harvest: str | None
    same_as: str | None


class Runs:
    """`may_harvest` and `may_send` are set when this process learns that a run may go on."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.may_harvest = threading.Event()
        self.may_send = threading.Event()

    def open(
        self, plan: Plan, stored: StoredHarvest | None = None, due: datetime | None = None
    ) -> str:
        """Record a new run and give its id, or that of an equal run that is still harvesting."""
        run = plan.run
        row = {"id": run.id, "source": run.source, "running": run.source, "plan": plan}
        row |= {"rank": f"{run.started:%Y%m%d%H%M%S%f}", "status": RunState.RUNNING}
        row |= {"unlisted": plan.as_harvested}
        start = insert(runs).values(fetched=0, sent=False, expired=False, deleted=0, due=due)
        if stored:
            start = start.values(harvest=stored.id, deleted=stored.deleted, size=stored.size)
        try:
            with self._database.write() as connection:
                connection.execute(start, row)
        except IntegrityError as error:
            other = self.unsent(run.source)
            if other and not other.harvest and other.plan.does_the_same_as(plan):
                return other.plan.run.id
            raise _busy(run.source) from error
        return run.id

    def reopen(self, run: str) -> None:
        """Only a source's newest run, since a later one may have replaced its harvest."""
        later = runs.alias("later")
        failed = update(runs).filter_by(id=run, status=RunState.FAILED, sent=False)
        failed = failed.where(
            exists().where(harvests.c.id == runs.c.harvest, harvests.c.whole),
            ~exists().where(later.c.source == runs.c.source, later.c.rank > runs.c.rank),
        )
        again = {"status": RunState.RUNNING, "running": runs.c.source}
        with self._database.write() as connection:
            if connection.execute(failed.values(error=None, finished=None, **again)).rowcount:
                forget_unindexed(connection, run)
        self.may_send.set()

    def running(self, source: str) -> str | None:
        with self._database.read() as connection:
            run: str | None = connection.scalar(select(runs.c.id).filter_by(running=source))
        return run

    def is_running(self, source: str) -> bool:
        return self.running(source) is not None

    def refuse_if_running(self, source: str) -> None:
        if self.is_running(source):
            raise _busy(source)

    def unharvested(self) -> dict[str, str]:
        """The runs under way whose harvest is not whole, by source, the oldest first."""
        with self._database.read() as connection:
            return {row.source: row.id for row in connection.execute(_UNHARVESTED)}

    def expected_size(self, plan: Plan) -> int:
        """About how many records a run has, going by its source's last harvest, or else 0."""
        known = func.coalesce(runs.c.size, runs.c.fetched).label("size")
        query = select(runs.c.plan, known).filter_by(source=plan.run.source)
        query = query.where(runs.c.harvest.is_not(None), known > 0)
        with self._database.read() as connection:
            rows = connection.execute(query.order_by(runs.c.rank.desc()).limit(100))
            size: int = next((row.size for row in rows if not row.plan.limit), 0)
        return min(size, plan.limit or size)

    def unsent(self, source: str) -> Unsent | None:
        with self._database.read() as connection:
            row = connection.execute(select(runs).filter_by(running=source, sent=False)).first()
        return Unsent(row.plan, row.harvest, row.same_as) if row else None

    def completed_runs_of(self, harvest: str, source: str) -> list[Plan]:
        """The runs of a harvest that reached the indexer whole and are still kept, newest first."""
        query = select(runs.c.plan).filter_by(source=source, harvest=harvest, expired=False)
        query = query.filter_by(unlisted=False, same_as=None)
        query = query.where(runs.c.counts.is_not(None)).order_by(runs.c.rank.desc())
        with self._database.read() as connection:
            return list(connection.scalars(query))

    def indexing(self, harvest: str) -> str | None:
        """The run that has indexed a harvest as it came, or is doing so."""
        query = select(runs.c.id).filter_by(harvest=harvest, unlisted=True, expired=False)
        with self._database.read() as connection:
            alive = query.where(runs.c.status.in_([RunState.RUNNING, RunState.DONE]))
            run: str | None = connection.scalar(alive)
        return run

    def last_done(self, source: str) -> Plan | None:
        query = select(runs.c.plan, runs.c.same_as).filter_by(source=source, status=RunState.DONE)
        query = query.filter_by(unlisted=False).order_by(runs.c.rank.desc()).limit(100)
        with self._database.read() as connection:
            for row in connection.execute(query):
                plan: Plan = row.plan
                if not plan.limit:
                    return replace(plan, run=replace(plan.run, same_as=row.same_as))
        return None

    def harvest_of(self, run: str) -> str | None:
        with self._database.read() as connection:
            harvest: str | None = connection.scalar(select(runs.c.harvest).filter_by(id=run))
        return harvest

    def under_way(self, sources: Sequence[str]) -> list[str]:
        """Gives the running runs of some sources, without trials and unlisted runs."""
        query = select(runs.c.plan).where(runs.c.running.in_(sources)).filter_by(unlisted=False)
        with self._database.read() as connection:
            plans = connection.scalars(query.order_by(runs.c.rank))
            return [plan.run.id for plan in plans if not plan.limit]

    def change_plan(self, plan: Plan, warning: str) -> None:
        with self._database.write() as connection:
            connection.execute(update(runs).filter_by(id=plan.run.id).values(plan=plan))
        self.warn(plan.run.id, 0, warning)

    def warn(self, run: str, position: int, message: str) -> None:
        with self._database.write() as connection:
            upsert(connection, warnings, [{"run": run, "position": position, "message": message}])

    def note(self, run: str, text: str, actor: str) -> RunStatus:
        self.plan(run)
        row = {"run": run, "id": secrets.token_hex(8), "at": self._database.now()}
        with self._database.write() as connection:
            connection.execute(insert(notes).values(text=text, actor=actor), row)
        return self.status(run)

    def plan(self, run: str) -> Plan:
        with self._database.read() as connection:
            plan: Plan | None = connection.scalar(select(runs.c.plan).filter_by(id=run))
        if plan is None:
            raise _unknown(run)
        return plan

    def report_waiting(self, run: str, waiting: str | None) -> bool:
        """Note what a run is waiting for, and say whether it is still wanted."""
        ours = update(runs).filter_by(id=run, status=RunState.RUNNING)
        with self._database.read() as connection:
            row = connection.execute(select(runs.c.status, runs.c.waiting).filter_by(id=run)).one()
        if row.waiting != waiting:
            with self._database.write() as connection:
                connection.execute(ours.values(waiting=waiting))
        return bool(row.status == RunState.RUNNING)

    def stop_harvesting(self, run: str, why: str | None = None) -> bool:
        """Stop a run, unless its harvest is whole and so may be on its way to the indexer."""
        ours = update(runs).filter_by(id=run, status=RunState.RUNNING, harvest=None)
        stop = ours.values(
            status=RunState.STOPPED, error=why, running=None, finished=self._database.now()
        )
        with self._database.write() as connection:
            return bool(connection.execute(stop).rowcount)

    def mark_sent(self, run: Run) -> None:
        """Does nothing if the indexer has meanwhile asked for the batches of an unchanged run."""
        with self._database.write() as connection:
            sent = update(runs).filter_by(id=run.id, same_as=run.same_as).values(sent=True)
            connection.execute(sent)

    def handle_event(self, event: Event) -> None:
        """Take in an event of `stook.runs`. One about an unknown run changes nothing."""
        if isinstance(event, Progress):
            note_progress(self._database, event)
            if event.topic is Topic.INDEXED:
                self.may_send.set()
        else:
            self._update(event)
            self.may_harvest.set()
            self.may_send.set()

    def _update(self, event: Event) -> None:
        now = self._database.now()
        with self._database.write() as connection:
            match event:
                case RunDone() | RunFailed() | RunStopped():
                    _end(connection, event, now)
                case PromotionHeld():
                    held = f"{event.run}.held"
                    enqueue(
                        connection,
                        Alert(
                            held, "promotion-held", event.source, event.run, event.objection, now
                        ),
                    )
                case RunExpired():
                    its_repeat = (runs.c.same_as == event.run) & (runs.c.status == RunState.DONE)
                    theirs = update(runs).where((runs.c.id == event.run) | its_repeat)
                    connection.execute(theirs.values(expired=True))
                case RepeatRefused():
                    repeat = update(runs).filter_by(id=event.run, status=RunState.RUNNING)
                    repeat = repeat.where(runs.c.same_as.is_not(None))
                    connection.execute(repeat.values(same_as=None, sent=False))

    def status(self, run: str) -> RunStatus:
        with self._database.read() as connection:
            if row := connection.execute(STATUS_ROWS.where(runs.c.id == run)).first():
                return statuses_of(connection, [row])[0]
        raise _unknown(run)

    def latest(self, source: str) -> RunStatus | None:
        return self.latest_of([source]).get(source)

    def latest_of(self, sources: Sequence[str]) -> dict[str, RunStatus]:
        """The newest run of each of the sources that has one."""
        names = select(runs.c.source).where(runs.c.source.in_(sources)).distinct().subquery()
        own = runs.alias("own")
        newest = select(own.c.id).where(own.c.source == names.c.source, ~own.c.unlisted)
        newest = newest.order_by(own.c.rank.desc()).limit(1)
        ids = select(newest.scalar_subquery()).select_from(names)
        with self._database.read() as connection:
            rows = connection.execute(STATUS_ROWS.where(runs.c.id.in_(ids))).all()
            return {each.source: each for each in statuses_of(connection, rows)}

    def page(self, source: str | None, window: Window) -> Page[RunStatus]:
        query = _LISTED if source is None else _LISTED.where(runs.c.source == source)
        order = [runs.c.rank, runs.c.id]
        with self._database.read() as connection:
            rows = page_of_rows(connection, query, order, window, lambda row: row, descending=True)
            return Page(items=statuses_of(connection, rows.items), next=rows.next)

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


def _end(connection: Connection, event: RunDone | RunFailed | RunStopped, now: datetime) -> None:
    ending = update(runs).filter_by(id=event.run).values(running=None, finished=now)
    under_way = ending.filter_by(status=RunState.RUNNING)
    match event:
        case RunDone():  # A failed run may still end well, when its dead letter is sent again.
            unended = ending.where(runs.c.status.in_([RunState.RUNNING, RunState.FAILED]))
            done = unended.values(status=RunState.DONE, error=None, promotion=event.promotion)
            connection.execute(done.values(counts=event.counts, same_as=event.same_as))
        case RunStopped():
            connection.execute(under_way.values(status=RunState.STOPPED))
        case RunFailed():
            failing = under_way.values(
                status=RunState.FAILED, error=event.error, counts=event.counts
            )
            plan = connection.scalar(failing.returning(runs.c.plan))
            if plan and (plan.run.analysis or not plan.run.trial):
                failed = f"{event.run}.failed"
                alert = Alert(failed, "run-failed", plan.run.source, event.run, event.error, now)
                enqueue(connection, alert)


def _unknown(run: str) -> NotFoundError:
    return NotFoundError(f'There is no run "{run}".')


def _busy(source: str) -> ConflictError:
    return ConflictError(f"A run of {source} is under way. Wait for it, or: stook stop {source}")
