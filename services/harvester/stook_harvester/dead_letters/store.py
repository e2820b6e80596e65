"""Stores dead letters until each is sent again or discarded."""

from collections.abc import Callable

from sqlalchemy import func, select, update

from stook_client.models.harvester.undelivered import Letter
from stook_client.models.paging import Page
from stook_harvester.tables import dead_letters
from stook_records import DeadLetter, Event, StookError, Topic
from stook_records.errors import ConflictError, NotFoundError
from stook_runtime.bus import Bus
from stook_runtime.database import Database, upsert
from stook_runtime.http.paging import Window, page_of_rows

_LISTED = select(*(column for column in dead_letters.c if column.name != "event"))


class DeadLetters:
    """`resume` goes on with the run that a dead letter has failed."""

    def __init__(self, database: Database, bus: Bus, resume: Callable[[str], None]) -> None:
        self._resume = resume
        self._database = database
        self._bus = bus

    def keep(self, event: Event) -> None:
        if isinstance(event, DeadLetter):
            row = {"id": event.id, "service": event.service, "topic": event.topic, "at": event.at}
            row |= {"key": event.event_key, "reason": event.reason, "event": event.event}
            with self._database.write() as connection:
                upsert(connection, dead_letters, [row])

    def page(self, window: Window) -> Page[Letter]:
        with self._database.read() as connection:
            return page_of_rows(
                connection,
                _LISTED.filter_by(closed=None),
                [dead_letters.c.id],
                window,
                lambda row: Letter(**row._asdict()),
            )

    def close(self, letter_id: str, resend: bool) -> Letter:
        with self._database.read() as connection:
            row = connection.execute(
                select(dead_letters).filter_by(id=letter_id, closed=None)
            ).first()
        if row is None:
            raise NotFoundError(f'No dead letter "{letter_id}" is waiting.')
        if resend and not row.event:
            raise ConflictError("The event was empty, or too large to keep. Replay its source.")
        if resend:
            self._resume(row.key.partition("/")[0])
            self._bus.send(Topic(row.topic), row.key, row.event)
        now = self._database.now()
        with self._database.write() as connection:
            closing = update(dead_letters).filter_by(id=letter_id)
            connection.execute(closing.values(closed=now, event=b""))
        return Letter(**row._asdict() | {"closed": now})

    def check(self) -> None:
        with self._database.read() as connection:
            waiting = connection.scalar(select(func.count()).where(dead_letters.c.closed.is_(None)))
        if waiting:
            raise StookError(f"Dead letters wait: {waiting:,}. See: stook dead-letters list")
