"""Keeping each ledger and its alias as one.

Whoever finds them apart brings the ledger up to date, under the feed's lock, and other requests
wait. The mover first commits `moving` and only then reads the clock for its stamp. A reply reads
the clock first and then checks `moving`. So no stamp is earlier than a reply that showed the old
state, and a harvester that asks from that reply's date misses nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import TypeVar

from sqlalchemy import Connection, insert, select, update

from stook_index import Index
from stook_index.values import ENVIRONMENTS, Environment, Generation
from stook_oai_provider.entries import Claim, Contents
from stook_oai_provider.hub import HubDescription
from stook_oai_provider.ledger import Ledger
from stook_oai_provider.stamping import Stamping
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

    def shows(self, prefix: str, generations: tuple[Generation, ...]) -> bool:
        made_from = self.contents.identifier_prefix, self.contents.generations
        return not self.moving and made_from == (prefix, generations)


@dataclass(frozen=True, slots=True)
class View:
    """A feed at one moment."""

    name: Environment
    at: datetime
    created: datetime
    hub: HubDescribed
    contents: Contents
    ledger: Ledger
    index: Index

    def documents(self, claims: Sequence[Claim]) -> dict[str, str]:
        """The XML by identifier, from the generations behind the alias."""
        generations = {each.source: each for each in self.contents.generations}
        documents: dict[str, str] = {}
        for source, group in groupby(sorted(claims, key=_source), _source):
            identifiers = {claim.harvested_id: claim.identifier for claim in group}
            if source in generations:
                found = self.index.fetch(generations[source], list(identifiers))
                documents |= {identifiers[key]: xml for key, xml in found.items()}
        if missing := len(claims) - len(documents):
            raise NotFoundError(f"The index lacks {missing:,} records of the feed {self.name}.")
        return documents


class Feeds:
    def __init__(self, database: Database, index: Index, hub: HubDescription) -> None:
        self._database = database
        self._index = index
        self._hub = hub

    def read(self, feed: Environment, reader: Callable[[View], Result]) -> Result:
        """What `reader` makes of the feed. It is called again if the feed moves under it."""
        trouble = f"The feed {feed} is changing too often to be read."
        for _ in range(_ATTEMPTS):
            try:
                at, hub, state = self._database.now(), self._hub.get(), self._state(feed)
                generations = self._resolve(feed, state)
                if not state or not state.shows(hub.identifier_prefix, generations):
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

    def catch_up(self) -> None:
        """Move the ledgers now, so that the next request need not wait."""
        for feed in ENVIRONMENTS:
            self.read(feed, lambda view: None)

    def _state(self, feed: str) -> _State | None:
        with self._database.read() as connection:
            row = connection.execute(select(feeds).filter_by(feed=feed)).first()
        return _State(row.version, row.moving, row.created, row.contents) if row else None

    def _resolve(self, feed: Environment, state: _State | None) -> tuple[Generation, ...]:
        generations = self._index.resolve(feed)
        # An index that has lost its data must not turn every record into a tombstone.
        if generations is None and state and state.contents.generations:
            raise OutageError(f"The index has lost the alias {feed}. `stook doctor` says more.")
        return tuple(generations or ())

    def _move(self, feed: Environment) -> None:
        with self._database.lock(f"feed.{feed}"):
            state = self._state(feed) or self._begin(feed)
            prefix, generations = self._hub.get().identifier_prefix, self._resolve(feed, state)
            if state.shows(prefix, generations):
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
                    stamping = Stamping(connection, self._index, feed, state.contents, now)
                    contents = stamping.move_to(prefix, generations)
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


def _source(claim: Claim) -> str:
    return claim.source
