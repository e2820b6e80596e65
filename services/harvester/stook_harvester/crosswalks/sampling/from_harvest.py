"""Takes a sample that is spread evenly over a stored harvest."""

from sqlalchemy import BigInteger, cast, func, select

from stook_harvester.crosswalks.sampling.sample import (
    MOST_BYTES,
    MOST_RECORDS,
    Sample,
    Unread,
    sample_of,
)
from stook_harvester.harvest.sightings import LIVE, Sighting, live_sightings, xml_of
from stook_harvester.readers import Found
from stook_harvester.tables import SightingKind, sightings
from stook_runtime.database import Database


def sample_harvest(database: Database, harvest: str, keep_header: bool) -> Sample:
    live = (sightings.c.harvest == harvest) & LIVE
    is_unusable = sightings.c.kind == SightingKind.UNUSABLE
    # Of several records with one id, a run keeps the first.
    firsts = select(
        func.min(sightings.c.position).label("position"),
        func.max(sightings.c.size).label("size"),
        cast(func.row_number().over(order_by=sightings.c.id), BigInteger).label("number"),
    )
    usable = firsts.where(live, ~is_unusable).group_by(sightings.c.id).subquery()
    with database.read() as connection:
        sums = select(func.count(), func.coalesce(func.sum(usable.c.size), 0))
        total, size = connection.execute(sums).one()
        wanted = max(1, min(MOST_RECORDS, MOST_BYTES * total // max(int(size), 1)))
        spread = select(usable.c.position).where(usable.c.number * wanted % max(total, 1) < wanted)
        chosen = live_sightings(harvest).where(sightings.c.position.in_(spread))
        rows = list(map(Sighting._make, connection.execute(chosen)))
        found = [
            Found(row.id, "", xml.decode(), row.kind == SightingKind.ENVELOPED)
            for row, xml in zip(rows, xml_of(connection, harvest, rows), strict=True)
        ]
        reasons = select(sightings.c.reason).where(live, is_unusable).order_by(sightings.c.position)
        unusable = connection.scalar(select(func.count()).where(live, is_unusable)) or 0
        first = connection.scalar(reasons.limit(1)) or ""
    return sample_of(found, keep_header, total, "harvest", Unread(unusable, first))
