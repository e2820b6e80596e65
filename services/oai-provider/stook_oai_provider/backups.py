"""Backs up and restores each feed's ledger, and the log of who harvested it.

Ledgers are restored only into a hub that has never published, and before the aliases are. The feeds
then answer 503 until the aliases match them, so no record gets a new datestamp. Any other hub keeps
its own ledgers, which give the restored records datestamps as they would any others.
"""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection, delete, exists, select, true, update

from stook_client.models.backups import BackupRequest, RestoreRequest, Survey
from stook_index import Index
from stook_index.values import ENVIRONMENTS, Generation
from stook_oai_provider.hub_description import HubDescription
from stook_oai_provider.ledger.entries import FeedInputs
from stook_oai_provider.ledger.feeds import Feeds
from stook_oai_provider.ledger.queries import Ledger, in_version
from stook_oai_provider.tables import TASKS, entries, feeds, hub, metadata, moves, visits
from stook_runtime.backups import rows
from stook_runtime.backups.handler import BackupHandler
from stook_runtime.backups.layout import Layout
from stook_runtime.backups.parts import Part
from stook_runtime.chunks import chunks
from stook_runtime.database import Database, upsert
from stook_runtime.tasks.queue import Job

LAYOUT = Layout(
    metadata,
    Path(__file__).with_name("migrations"),
    TASKS,
    sources=[entries.c.source],
    left_out=[hub],
    special=[feeds, moves, visits],
)

_SERVED = in_version(
    select(feeds.c.version).where(feeds.c.feed == entries.c.feed).scalar_subquery()
)

_STAMPED = (
    "The hub has feeds of its own already, so they keep their datestamps and tombstones, and "
    "whatever the restore changes in them is stamped as new."
)


class ProviderBackups(BackupHandler):
    def __init__(
        self, database: Database, index: Index, description: HubDescription, served: Feeds
    ) -> None:
        super().__init__(database, LAYOUT)
        self._index = index
        self._description = description
        self._feeds = served

    def survey(self, sources: Collection[str] | None) -> Survey:
        """Update the ledgers first, or the hub and its copy would give different datestamps."""
        self._description.follow()
        self._feeds.catch_up()
        with self.database.read() as connection:
            known = connection.scalars(select(entries.c.source).where(_SERVED).distinct()).all()
            states = connection.execute(select(feeds).order_by(feeds.c.feed)).all()
        inputs = [(row.feed, _of(row.contents.makings, sources)) for row in states]
        return Survey(
            sources={name: [] for name in known if sources is None or name in sources},
            mark=f"{rows.mark_of(inputs):x}",
        )

    def dump(self, request: BackupRequest, part: Part, job: Job) -> list[str]:
        with part.tables.write() as connection:
            # All sources at once, since entries have no index by source. They come before the
            # moves that they name.
            served = LAYOUT.rows_of(entries, request.sources) & _SERVED
            rows.copy(self.database, connection, entries, served)
            connection.execute(update(entries).where(entries.c.until > 0).values(until=None))
            for table in (feeds, moves, visits) if request.whole else (feeds, moves):
                rows.copy(self.database, connection, table, true())
        return []

    def check(self, request: RestoreRequest, part: Part) -> None:
        """Nothing is ever overwritten here."""

    def load(self, request: RestoreRequest, part: Part, job: Job) -> list[str]:
        self._description.follow()
        if any(self._index.resolve(each) is not None for each in ENVIRONMENTS):
            return [_STAMPED]
        with self.database.read() as connection:
            if connection.scalar(select(exists().where(_SERVED))):  # From a restore cut short.
                return []
        self._feeds.catch_up()  # Every feed gets its row now, so that no request races to make it.
        with self.database.write() as connection:
            rows.replace(LAYOUT, part.tables, connection, request.sources)
            self._adopt_feeds(connection, request, part)
        return []

    def _adopt_feeds(self, connection: Connection, request: RestoreRequest, part: Part) -> None:
        drafts = {row.feed: row.draft for row in connection.execute(select(feeds))}
        with part.tables.read() as saved:
            states = saved.execute(select(feeds)).all()
            if request.whole:
                for some in chunks(saved.execute(select(visits)).mappings()):
                    upsert(connection, visits, [dict(each) for each in some])
        connection.execute(delete(moves))
        rows.copy(part.tables, connection, moves, true())
        for state in states:
            # A new version makes a request that is under way start again.
            version = max(drafts.get(state.feed, 0), state.draft) + 1
            specs = Ledger(connection, state.feed, version).sets()
            contents = replace(
                state.contents,
                makings=_restored(state.contents.makings, request.sources),
                sets={spec: state.contents.sets.get(spec, spec) for spec in specs},
            )
            row = {"version": version, "draft": version, "moving": False, "prepared": None}
            upsert(connection, feeds, [state._asdict() | row | {"contents": contents}])


def _of(inputs: FeedInputs, sources: Collection[str] | None) -> FeedInputs:
    chosen = (each for each in inputs.generations if sources is None or each.source in sources)
    return replace(inputs, generations=tuple(chosen))


def _restored(saved: FeedInputs, sources: Collection[str]) -> FeedInputs:
    """The inputs of a restored ledger.

    Of two sources that claim an identifier, only one may have been restored. So after a partial
    restore they name no runs, and the feed's next move compares every source with the index.
    """
    restored = _of(saved, sources)
    if restored == saved or not restored.generations:
        return restored
    return replace(saved, generations=tuple(Generation(e.source, "") for e in saved.generations))
