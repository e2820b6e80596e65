"""Reads which move a feed serves, and switches it to the next."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, insert, select, update

from stook_oai_provider.ledger.entries import Contents, FeedInputs
from stook_oai_provider.tables import feeds, moves
from stook_records.errors import OutageError
from stook_runtime.database import Database


class TakenOverError(OutageError):
    """Another process has gone on with a feed. A restart of PostgreSQL frees the feed's lock."""

    def __init__(self, feed: str) -> None:
        super().__init__(f"Another process is updating the feed {feed}.")


@dataclass(frozen=True, slots=True)
class FeedState:
    """A row of the table `feeds`."""

    feed: str
    version: int
    moving: bool
    created: datetime
    contents: Contents
    draft: int
    prepared: Contents | None

    def shows(self, inputs: FeedInputs) -> bool:
        return not self.moving and self.contents.makings == inputs


def read_state(database: Database, feed: str) -> FeedState | None:
    with database.read() as connection:
        row = connection.execute(select(feeds).filter_by(feed=feed)).first()
    return FeedState(*row) if row else None


def read_version(connection: Connection, feed: str) -> int:
    version: int = connection.execute(select(feeds.c.version).filter_by(feed=feed)).scalar_one()
    return version


def create_feed(database: Database, feed: str) -> FeedState:
    state = FeedState(feed, 0, False, database.now(), Contents(), 0, None)
    with database.write() as connection:
        connection.execute(
            insert(feeds), {each.name: getattr(state, each.name) for each in feeds.c}
        )
    return state


def hold_draft(connection: Connection, feed: str, number: int) -> None:
    """Make sure that this draft is the feed's latest, and unserved, until the transaction ends."""
    ours = select(feeds.c.feed).filter_by(feed=feed, draft=number).where(feeds.c.version < number)
    if not connection.scalar(ours.with_for_update()):
        raise TakenOverError(feed)


def update_draft(connection: Connection, feed: str, number: int, **values: Any) -> None:
    hold_draft(connection, feed, number)
    connection.execute(update(feeds).filter_by(feed=feed).values(**values))


def switch(database: Database, feed: str, number: int, contents: Contents) -> None:
    """Serve a finished draft, and give all its changes their datestamp.

    This commits `moving` first, and only then reads the clock. A reply reads the clock first, and
    then checks `moving`. So no datestamp is earlier than a reply that showed the old state, and a
    harvester that asks from that reply's date misses nothing.
    """
    with database.write() as connection:
        update_draft(connection, feed, number, moving=True)
    now = int(database.now().timestamp())
    with database.write() as connection:
        update_draft(
            connection, feed, number, version=number, moving=False, contents=contents, prepared=None
        )
        connection.execute(insert(moves), {"feed": feed, "number": number, "datestamp": now})
