"""Reads feeds, and keeps each feed's ledger in step with its alias in the index.

The first request that finds them different updates the ledger, under the feed's lock, and other
requests wait. The update first commits `moving`, and only then reads the clock for its datestamp. A
reply reads the clock first, and then checks `moving`. So no datestamp is earlier than a reply that
showed the old state, and a harvester that asks from that reply's date misses nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby
from typing import TypeVar

from sqlalchemy import Connection, insert, select, update

from stook_index import Index
from stook_oai_provider.hub_description import HubDescription
from stook_oai_provider.ledger.entries import Claim, Contents, FeedInputs
from stook_oai_provider.ledger.feed_names import environment_of, feed_names, filters_of
from stook_oai_provider.ledger.queries import Ledger
from stook_oai_provider.ledger.update import LedgerUpdate
from stook_oai_provider.tables import feeds
from stook_records import HubDescribed
from stook_records.errors import NotFoundError, OutageError
from stook_runtime.database import Database

Result = TypeVar("Result")

_ATTEMPTS = 20


@dataclass(frozen=True, slots=True)
class _State:
    version: int
    moving: bool
    created: datetime
    contents: Contents

    def shows(self, inputs: FeedInputs) -> bool:
        return not self.moving and self.contents.makings == inputs


@dataclass(frozen=True, slots=True)
class View:
    """A feed at one moment."""

    name: str
    at: datetime
    created: datetime
    hub: HubDescribed
    contents: Contents
    ledger: Ledger
    index: Index

    def documents(self, claims: Sequence[Claim], prefix: str | None = None) -> dict[str, str]:
        """The XML by identifier: in an extra format where a record has that, or else its own."""

        def group_key(claim: Claim) -> tuple[str, bool]:
            return claim.source, prefix in claim.extras.split()

        generations = {each.source: each for each in self.contents.makings.generations}
        documents: dict[str, str] = {}
        for (source, is_extra), group in groupby(sorted(claims, key=group_key), group_key):
            identifiers = {claim.harvested_id: claim.identifier for claim in group}
            if source in generations:
                extra = prefix if is_extra else None
                found = self.index.fetch(generations[source], list(identifiers), extra)
                documents |= {identifiers[key]: xml for key, xml in found.items()}
        if missing := len(claims) - len(documents):
            raise NotFoundError(f"The index lacks {missing:,} records of the feed {self.name}.")
        return documents


class Feeds:
    def __init__(self, database: Database, index: Index, hub: HubDescription) -> None:
        self._database = database
        self._index = index
        self._hub = hub

    def read(self, feed: str, reader: Callable[[View], Result]) -> Result:
        """Call `reader` on a view of the feed. If the feed changes meanwhile, call it again."""
        trouble = f"The feed {feed} is changing too often to be read."
        for _ in range(_ATTEMPTS):
            at, hub, state = self._database.now(), self._hub.get(), self._state(feed)
            inputs = self._inputs(feed, hub, state)
            try:
                if not state or not state.shows(inputs):
                    self._move(feed)
                    continue
                with self._database.read() as connection:
                    ledger = Ledger(connection, feed)
                    result = reader(
                        View(feed, at, state.created, hub, state.contents, ledger, self._index)
                    )
                    if _version(connection, feed) == state.version:
                        return result
            except NotFoundError as error:  # The alias moved on, and a generation was dropped.
                trouble = str(error)
        raise OutageError(trouble)

    def names(self) -> list[str]:
        return feed_names(self._hub.get())

    def catch_up(self) -> None:
        """Move the ledgers now, so that the next request need not wait."""
        for feed in self.names():
            self.read(feed, lambda view: None)

    def _state(self, feed: str) -> _State | None:
        with self._database.read() as connection:
            row = connection.execute(select(feeds).filter_by(feed=feed)).first()
        return _State(row.version, row.moving, row.created, row.contents) if row else None

    def _inputs(self, feed: str, hub: HubDescribed, state: _State | None) -> FeedInputs:
        subset, environment = filters_of(feed, hub), environment_of(feed)
        generations = self._index.resolve(environment)
        # An index that has lost its data must not turn every record into a tombstone.
        if generations is None and state and state.contents.makings.generations:
            raise OutageError(
                f"The index has lost the alias {environment}, or a restore is unfinished. "
                "See: stook doctor"
            )
        chosen = (e for e in generations or () if not subset.sources or e.source in subset.sources)
        return FeedInputs(replace(subset, sources=()), tuple(chosen))

    def _move(self, feed: str) -> None:
        with self._database.lock(f"feed.{feed}"):
            state = self._state(feed) or self._begin(feed)
            # A subset gets a source's new name before the alias does, so read the latest settings.
            if filters_of(feed, self._hub.get()).sources:
                self._hub.follow()
            inputs = self._inputs(feed, self._hub.get(), state)
            if state.shows(inputs):
                return
            # Each step checks the version too, since a restart of PostgreSQL frees the lock.
            intent = update(feeds).filter_by(feed=feed, version=state.version)
            with self._database.write() as connection:
                if not connection.execute(
                    intent.values(moving=True, version=state.version + 1)
                ).rowcount:
                    return
            now = int(self._database.now().timestamp())
            ours = update(feeds).filter_by(feed=feed, version=state.version + 1)
            with self._database.write() as connection:
                if connection.execute(
                    ours.values(moving=False, version=state.version + 2)
                ).rowcount:
                    ledger_update = LedgerUpdate(connection, self._index, feed, state.contents, now)
                    contents = ledger_update.move_to(inputs)
                    connection.execute(update(feeds).filter_by(feed=feed).values(contents=contents))

    def _begin(self, feed: str) -> _State:
        state = _State(0, False, self._database.now(), Contents())
        row = {"feed": feed, "version": 0, "moving": False, "created": state.created}
        with self._database.write() as connection:
            connection.execute(insert(feeds), row | {"contents": state.contents})
        return state


def _version(connection: Connection, feed: str) -> int:
    version: int = connection.execute(select(feeds.c.version).filter_by(feed=feed)).scalar_one()
    return version
