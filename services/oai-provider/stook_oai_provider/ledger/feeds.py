"""Reads feeds, and keeps each feed's ledger in step with its alias in the index.

A feed never shows a state that its alias has left. The first request that finds them different
moves the ledger, under the feed's lock, and other requests wait. That takes no time if `prepare`
has written the move's entries before the alias moved.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import groupby
from typing import TypeVar

from stook_index import Index
from stook_index.values import Generation
from stook_oai_provider.hub_description import HubDescription
from stook_oai_provider.ledger.draft import Draft, purge_replaced
from stook_oai_provider.ledger.entries import Claim, Contents, FeedInputs
from stook_oai_provider.ledger.feed_names import environment_of, feed_names, filters_of
from stook_oai_provider.ledger.queries import Ledger
from stook_oai_provider.ledger.state import (
    FeedState,
    TakenOverError,
    create_feed,
    read_state,
    read_version,
    switch,
)
from stook_oai_provider.ledger.update import LedgerUpdate
from stook_records import HubDescribed
from stook_records.errors import NotFoundError, OutageError
from stook_runtime.database import Database
from stook_runtime.process.priority import urgent

Result = TypeVar("Result")

_ATTEMPTS = 20
_POLL_SECONDS = 0.05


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
        self._purged: dict[str, int] = {}

    def read(self, feed: str, reader: Callable[[View], Result]) -> Result:
        """Call `reader` on a view of the feed. If the feed changes meanwhile, call it again."""
        trouble = f"The feed {feed} is changing too often to be read."
        for _ in range(_ATTEMPTS):
            with urgent():
                # The clock comes before the state. See `switch`.
                at, hub = self._database.now(), self._hub.get()
                state = read_state(self._database, feed)
                inputs = self._inputs(feed, hub, state)
            try:
                if not state or not state.shows(inputs):
                    self._await_move(feed)
                    continue
                with urgent(), self._database.read() as connection:
                    ledger = Ledger(connection, feed, state.version)
                    result = reader(
                        View(feed, at, state.created, hub, state.contents, ledger, self._index)
                    )
                    if read_version(connection, feed) == state.version:
                        return result
            # With NotFoundError, the alias moved on, and a generation was dropped.
            except (NotFoundError, TakenOverError) as error:
                trouble = str(error)
        raise OutageError(trouble)

    def names(self) -> list[str]:
        return feed_names(self._hub.get())

    def catch_up(self) -> None:
        """Move the ledgers now, so that no request need wait. Then delete the replaced entries."""
        versions = {
            feed: self.read(feed, lambda view: view.ledger.version) for feed in self.names()
        }
        for feed, version in versions.items():
            if self._purged.get(feed) != version:
                purge_replaced(self._database, feed, version)
                self._purged[feed] = version

    def prepare(self, generations: Sequence[Generation], progress: Callable[[], object]) -> None:
        """Write what the feeds of `prod` will need when its alias points at these generations.

        `progress` is called again and again while that work advances.
        """
        for feed in self.names():
            if environment_of(feed) == "prod":
                with self._database.lock(f"feed.{feed}"):
                    state = self._move(feed, progress)
                    inputs = _inputs_of(feed, self._hub.get(), generations)
                    if not state.shows(inputs):
                        self._draft(state, inputs, progress)

    def _inputs(self, feed: str, hub: HubDescribed, state: FeedState | None) -> FeedInputs:
        environment = environment_of(feed)
        generations = self._index.resolve(environment)
        inputs = _inputs_of(feed, hub, generations or ())
        # An index that has lost its data must not turn every record into a tombstone.
        if generations is None and state and state.contents.makings.generations:
            raise OutageError(
                f"The index has lost the alias {environment}, or a restore is unfinished. "
                "See: stook doctor"
            )
        return inputs

    def _await_move(self, feed: str) -> None:
        """Poll the lock, since its holder may make this move and go on to prepare the next."""
        while True:
            with self._database.lock(f"feed.{feed}", wait=False) as held:
                if held:
                    self._move(feed, lambda: None)
                    return
            time.sleep(_POLL_SECONDS)
            state = read_state(self._database, feed)
            if state and state.shows(self._inputs(feed, self._hub.get(), state)):
                return

    def _move(self, feed: str, progress: Callable[[], object]) -> FeedState:
        """Make the ledger match the alias. The caller holds the feed's lock."""
        state = read_state(self._database, feed) or create_feed(self._database, feed)
        # A subset gets a source's new name before the alias does, so read the latest settings.
        if filters_of(feed, self._hub.get()).sources:
            self._hub.follow()
        inputs = self._inputs(feed, self._hub.get(), state)
        if state.shows(inputs):
            return state
        number, contents = self._draft(state, inputs, progress)
        with urgent():
            switch(self._database, feed, number, contents)
        return FeedState(feed, number, False, state.created, contents, number, None)

    def _draft(
        self, state: FeedState, inputs: FeedInputs, progress: Callable[[], object]
    ) -> tuple[int, Contents]:
        """Write the move to these inputs, unless it is prepared. Return its number and contents."""
        if state.prepared and state.prepared.makings == inputs:
            return state.draft, state.prepared
        draft = Draft.begin(self._database, state, progress)
        contents = LedgerUpdate(draft, self._index, state.contents).move_to(inputs)
        draft.finish(contents)
        return draft.number, contents


def _inputs_of(feed: str, hub: HubDescribed, generations: Sequence[Generation]) -> FeedInputs:
    subset = filters_of(feed, hub)
    chosen = (each for each in generations if not subset.sources or each.source in subset.sources)
    return FeedInputs(replace(subset, sources=()), tuple(chosen))
