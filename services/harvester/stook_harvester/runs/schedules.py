"""Starts scheduled runs, once each however many replicas there are."""

import os
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from cronsim import CronSim
from sqlalchemy import Row, delete, select

from stook_harvester.alerts.outbox import enqueue
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_harvester.models.alert import Alert
from stook_harvester.tables import schedules
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_runtime.database import Database, upsert

_FIRST_DUE = select(schedules.c.due).order_by(schedules.c.due).limit(1)


def next_turns(database: Database) -> dict[str, tuple[datetime, str | None]]:
    """When each scheduled source is next due, and why its last scheduled run could not start."""
    with database.read() as connection:
        return {row.source: (row.due, row.error) for row in connection.execute(select(schedules))}


class Scheduler:
    """`start` refuses a second run of a source for the same time, so a crash doubles none."""

    def __init__(
        self, database: Database, hub: Hub, start: Callable[[str, datetime], object]
    ) -> None:
        self._database = database
        self._hub = hub
        self._start = start
        self._files_read: object = None

    def tick(self) -> None:
        files = _file_states(self._hub.folder)
        if files == self._files_read and not self._is_any_due():
            return
        with self._database.lock("schedules", wait=False) as held:
            if not held:
                return
            with self._database.read() as connection:
                rows = {row.source: row for row in connection.execute(select(schedules))}
            zone = self._hub.config().timezone
            wanted = {name: self._schedule(name, zone, rows) for name in self._hub.source_names()}
            scheduled = {name: schedule for name, schedule in wanted.items() if schedule}
            # A derived source waits for those of its inputs that have started before it.
            for name in Lineage(self._hub).in_order(scheduled):
                self._keep(name, scheduled[name], rows.get(name))
            if gone := [name for name in rows if not wanted.get(name)]:
                with self._database.write() as connection:
                    connection.execute(delete(schedules).where(schedules.c.source.in_(gone)))
        self._files_read = files

    def _is_any_due(self) -> bool:
        with self._database.read() as connection:
            first: datetime | None = connection.scalar(_FIRST_DUE)
        return first is not None and first <= self._database.now()

    def _schedule(self, name: str, zone: str, rows: dict[str, Row[*tuple[Any, ...]]]) -> str | None:
        """The zone and the expression. A broken file keeps its last, so that it raises an alert."""
        try:
            expression = self._hub.source(name).config.schedule
        except (InvalidError, NotFoundError):
            return rows[name].schedule if name in rows else None
        return f"{zone} {expression}" if expression else None

    def _keep(self, name: str, schedule: str, row: Row[*tuple[Any, ...]] | None) -> None:
        now, problem = self._database.now(), None
        if row and row.schedule == schedule:
            if row.due > now:
                return
            try:
                with suppress(ConflictError):  # A source that is still running misses its turn.
                    self._start(name, row.due)
            except (InvalidError, NotFoundError) as error:
                problem = str(error)
        zone, _, expression = schedule.partition(" ")
        due = next(CronSim(expression, now.astimezone(ZoneInfo(zone))))
        with self._database.write() as connection:
            next_turn = {"source": name, "schedule": schedule, "due": due, "error": problem}
            upsert(connection, schedules, [next_turn])
            if row and problem:
                missed = f"{name}.{row.due:%Y%m%d-%H%M%S}"
                enqueue(connection, Alert(missed, "run-failed", name, None, problem, now))


def _file_states(hub: Path) -> dict[str, tuple[int, ...]]:
    """Changes when `hub.toml` or a source's file does, and costs far less than reading them."""
    states: dict[str, tuple[int, ...]] = {}
    for folder in (hub, hub / "sources"):
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in entries:
                if entry.name.endswith(".toml"):
                    try:
                        state = entry.stat()
                    except OSError:  # A broken link must not hide the files after it.
                        continue
                    states[entry.path] = (
                        state.st_ino,
                        state.st_size,
                        state.st_ctime_ns,
                        state.st_mtime_ns,
                    )
    return states
