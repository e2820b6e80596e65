"""Finds a source's stored harvest, which is its last whole one, and deletes the older ones."""

from dataclasses import dataclass

from sqlalchemy import delete, exists, func, select, update

from stook_harvester.models.bookmark import Bookmark
from stook_harvester.tables import harvests, is_gone, runs, sightings
from stook_records.errors import InvalidError
from stook_runtime.database import Database

STEP_ROWS = 5000  # Copying and deleting in steps keeps transactions short.

_later = sightings.alias("later")
# A sighting counts unless it, or a later one of the same id, says that the record is gone.
LIVE = ~exists().where(
    _later.c.harvest == sightings.c.harvest,
    _later.c.id == sightings.c.id,
    _later.c.position >= sightings.c.position,
    is_gone(_later.c.kind),
)


@dataclass(frozen=True, slots=True)
class StoredHarvest:
    """`scope` stands for the settings that it was harvested with, and `digest` its records."""

    id: str
    scope: str
    bookmark: Bookmark | None
    deleted: int
    digest: str


def stored_harvest_of(database: Database, source: str) -> StoredHarvest | None:
    stored = harvests.c.id, harvests.c.scope, harvests.c.bookmark
    query = select(*stored, runs.c.deleted, harvests.c.digest).join(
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
        stale_ids = connection.scalars(stale.returning(harvests.c.id)).all()
    for harvest in stale_ids:
        ours = sightings.c.harvest == harvest
        first = select(func.min(sightings.c.position)).where(ours).scalar_subquery()
        step = delete(sightings).where(ours, sightings.c.position < first + STEP_ROWS)
        deleted = False
        while not deleted:
            with database.write() as connection:
                if deleted := not connection.execute(step).rowcount:
                    connection.execute(delete(harvests).filter_by(id=harvest))
