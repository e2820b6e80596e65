"""Finds a source's stored harvest, which is its last whole one, and deletes the older ones."""

from dataclasses import dataclass

from sqlalchemy import delete, select, update

from stook_harvester.harvest.blocks import delete_unused_blocks
from stook_harvester.harvest.sightings import in_steps
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.tables import harvests, runs, sightings
from stook_records.errors import InvalidError
from stook_runtime.database import Database


@dataclass(frozen=True, slots=True)
class StoredHarvest:
    """`scope` stands for the settings that it was harvested with, and `digest` its records."""

    id: str
    scope: str
    bookmark: Bookmark | None
    deleted: int
    size: int | None
    digest: str


def stored_harvest_of(database: Database, source: str) -> StoredHarvest | None:
    stored = harvests.c.id, harvests.c.scope, harvests.c.bookmark
    query = select(*stored, runs.c.deleted, runs.c.size, harvests.c.digest).join(
        runs, runs.c.id == harvests.c.run
    )
    with database.read() as connection:
        row = connection.execute(query.where(harvests.c.source == source, harvests.c.whole)).first()
    return StoredHarvest(*row) if row else None


def require_stored_harvest(database: Database, source: str) -> StoredHarvest:
    if stored := stored_harvest_of(database, source):
        return stored
    raise InvalidError(f"{source} has no stored records yet. First: stook run {source}")


def delete_old_harvests(database: Database, source: str) -> None:
    """Delete a source's replaced and abandoned harvests."""
    under_way = select(runs.c.id).filter_by(running=source, sent=False)
    stale = update(harvests).filter_by(source=source, whole=False)
    stale = stale.where(harvests.c.run.not_in(under_way)).values(writer=None)
    with database.write() as connection:
        rows = connection.execute(stale.returning(harvests.c.id, harvests.c.block_group))
        groups = {row.id: row.block_group for row in rows}
    if not groups:
        return
    for harvest in groups:
        for step in in_steps(database, harvest):
            with database.write() as connection:
                connection.execute(delete(sightings).where(step))
    for group in set(groups.values()):
        delete_unused_blocks(database, group)
    with database.write() as connection:  # Last, so that a deletion that is cut short goes on.
        connection.execute(delete(harvests).where(harvests.c.id.in_(groups)))
