"""Logs who harvested a feed, and how far they got."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import delete, insert, select, update

from stook_client.models.oai_provider.feeds import Visit
from stook_client.models.paging import Page
from stook_oai_provider.tables import visits
from stook_runtime.database import Database
from stook_runtime.http.paging import Window, page_of_rows

_KEPT = 20_000  # Anyone may ask the feed, so the log has a size rather than an age.
_LONGEST = 300


@dataclass(frozen=True, slots=True)
class Step:
    """A page of a list that has been served. Only the first has a `request`."""

    visit: str
    request: str | None
    records: int
    complete: bool
    at: datetime


class Visits:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._writer = ThreadPoolExecutor(1)
        self._room = threading.Semaphore(_KEPT)

    def note(self, feed: str, address: str, agent: str, step: Step) -> None:
        """Log a page in the background, so that no reply waits for the disk."""
        if self._room.acquire(blocking=False):
            writing = self._writer.submit(self._write, feed, address, agent, step)
            writing.add_done_callback(lambda _: self._room.release())

    def _write(self, feed: str, address: str, agent: str, step: Step) -> None:
        with self._database.write() as connection:
            if step.request:
                who = address[:_LONGEST], agent[:_LONGEST], step.request[:_LONGEST]
                visit = Visit(step.visit, feed, *who, step.at, step.at, step.records, step.complete)
                connection.execute(insert(visits), asdict(visit))
            else:
                ours = update(visits).filter_by(id=step.visit, complete=False)
                connection.execute(
                    ours.where(visits.c.records <= step.records).values(
                        latest=step.at, records=step.records, complete=step.complete
                    )
                )

    def page(self, feed: str | None, window: Window) -> Page[Visit]:
        self._writer.submit(int).result()  # Wait for the writes that are queued.
        query = select(visits) if feed is None else select(visits).filter_by(feed=feed)
        with self._database.read() as connection:
            return page_of_rows(
                connection, query, [visits.c.id], window, lambda row: Visit(*row), descending=True
            )

    def trim(self) -> None:
        oldest = select(visits.c.id).order_by(visits.c.id.desc()).offset(_KEPT).limit(1)
        with self._database.write() as connection:
            connection.execute(delete(visits).where(visits.c.id <= oldest.scalar_subquery()))
