"""Writes the entries of a feed's next move beside those that are being served.

Every transaction is short, and none changes what the feed shows. A draft that is never served, such
as one whose process was killed, is removed when the next begins.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Self

from sqlalchemy import ColumnElement, Connection, delete, exists, select, update

from stook_oai_provider.ledger.entries import Claim, Contents, LedgerEntry
from stook_oai_provider.ledger.queries import CLAIM_COLUMNS, ENTRY_COLUMNS, Ledger, as_entry
from stook_oai_provider.ledger.state import FeedState, TakenOverError, hold_draft, update_draft
from stook_oai_provider.tables import entries, feeds
from stook_runtime.database import Database, among
from stook_runtime.database.bulk import insert_many
from stook_runtime.process.priority import give_way

CHUNK = 2000

_WRITTEN = ["feed", "since", *(each.name for each in ENTRY_COLUMNS), "rival"]


class Draft:
    """A feed's ledger as it will be after the move `number`."""

    def __init__(
        self, database: Database, feed: str, number: int, progress: Callable[[], object]
    ) -> None:
        self._database = database
        self._feed = feed
        self.number = number
        self._progress = progress
        self._latest = (entries.c.feed == feed) & entries.c.until.is_(None)

    @classmethod
    def begin(cls, database: Database, state: FeedState, progress: Callable[[], object]) -> Self:
        """Take the next number. From then on, no process can write or serve an earlier draft."""
        draft = cls(database, state.feed, state.draft + 1, progress)
        unchanged = update(feeds).filter_by(
            feed=state.feed, version=state.version, draft=state.draft
        )
        with database.write() as connection:
            begun = unchanged.values(draft=draft.number, moving=False, prepared=None)
            if not connection.execute(begun).rowcount:
                raise TakenOverError(state.feed)
        if state.draft > state.version:
            draft._discard_after(state.version)
        return draft

    def pause(self) -> None:
        """Let requests go first, and report that the work advances."""
        give_way()
        self._progress()

    def claims_of(self, source: str, span: tuple[str, str] | None) -> Iterator[Claim]:
        """Stream a source's claims by identifier. `span` has the first and the last, if known."""
        is_claimed = ~entries.c.deleted & (
            (entries.c.source == source) | entries.c.rival.is_not(None)
        )
        query = select(*CLAIM_COLUMNS, entries.c.rivals).where(self._latest, is_claimed)
        query = query.order_by(entries.c.identifier).limit(CHUNK)
        if span:
            query = query.where(entries.c.identifier <= span[1])
        page = query.where(entries.c.identifier >= span[0]) if span else query
        while True:
            with self._database.read() as connection:
                rows = connection.execute(page).all()
            for row in rows:
                claim, rivals = Claim._make(row[:-1]), row[-1]
                if rivals:
                    yield from (each for each in (claim, *rivals) if each.source == source)
                else:
                    yield claim
            if len(rows) < CHUNK:
                return
            page = query.where(entries.c.identifier > rows[-1].identifier)

    def find(self, identifiers: Sequence[str]) -> dict[str, LedgerEntry]:
        query = select(*ENTRY_COLUMNS).where(self._latest, among(entries.c.identifier, identifiers))
        near = exists().where(_between(self._feed, min(identifiers), max(identifiers)))
        with self._database.read() as connection:
            if not connection.scalar(select(near)):  # As for a new source, and much quicker.
                return {}
            return {row[0]: as_entry(row) for row in connection.execute(query).all()}

    def sets(self) -> list[str]:
        with self._database.read() as connection:
            return Ledger(connection, self._feed, self.number).sets()

    def write(self, new: Sequence[LedgerEntry], replaced: Sequence[str]) -> None:
        """Add entries. `replaced` has those of their identifiers that have an entry already."""
        feed, number = self._feed, self.number
        rows = [
            (feed, number, *claim, prefixes, stamp, deleted, rivals, rivals and rivals[0].source)
            for claim, prefixes, stamp, deleted, rivals, _ in new
        ]
        with self._transaction() as connection:
            if replaced:
                old = self._latest & among(entries.c.identifier, replaced)
                ended = update(entries).where(old, entries.c.since < number).values(until=number)
                if connection.execute(ended).rowcount < len(replaced):  # Some are this draft's.
                    connection.execute(delete(entries).where(old))
            insert_many(connection, entries, _WRITTEN, rows)

    def finish(self, contents: Contents) -> None:
        with self._database.write() as connection:
            update_draft(connection, self._feed, self.number, prepared=contents)

    def _discard_after(self, version: int) -> None:
        added, ended = entries.c.since > version, entries.c.until > version
        for ours in _ranges(self._database, self._feed, added):
            with self._transaction() as connection:
                connection.execute(delete(entries).where(ours, added))
                connection.execute(update(entries).where(ours, ended).values(until=None))
            self.pause()

    @contextmanager
    def _transaction(self) -> Iterator[Connection]:
        with self._database.write() as connection:
            hold_draft(connection, self._feed, self.number)
            yield connection


def purge_replaced(database: Database, feed: str, version: int) -> None:
    """Delete the entries that moves up to the served one have replaced. This needs no lock."""
    replaced = entries.c.until <= version
    for ours in _ranges(database, feed, replaced):
        with database.write() as connection:
            connection.execute(delete(entries).where(ours, replaced))
        give_way()


def _ranges(
    database: Database, feed: str, which: ColumnElement[bool]
) -> Iterator[ColumnElement[bool]]:
    """Yield ranges of a feed's identifiers, each with a chunk of the chosen rows."""
    ours, identifier, last = entries.c.feed == feed, entries.c.identifier, ""
    query = select(identifier).where(ours, which).order_by(identifier).limit(CHUNK)
    while True:
        with database.read() as connection:
            found = connection.scalars(query.where(identifier > last)).all()
        if not found:
            return
        last = found[-1]
        yield _between(feed, found[0], last)


def _between(feed: str, first: str, last: str) -> ColumnElement[bool]:
    """SQLAlchemy's `between` puts a key's collation where PostgreSQL refuses it."""
    return (
        (entries.c.feed == feed) & (entries.c.identifier >= first) & (entries.c.identifier <= last)
    )
