"""Completes an incremental harvest with the stored harvest's records, by sharing their blocks."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from sqlalchemy import Connection, exists, insert, literal, select

from stook_harvester.harvest.blocks import bytes_held_by, write_blocks
from stook_harvester.harvest.sightings import LIVE, by_batch, in_steps, xml_of
from stook_harvester.tables import SightingKind, sightings
from stook_runtime.database import Database, upsert

Transaction = Callable[[], AbstractContextManager[Connection]]

_MOST_HELD = 1.5  # The size of a harvest's blocks, as a multiple of the size of its records.


def carry_over(
    database: Database, write: Transaction, stored: str, harvest: str, last: int
) -> None:
    """Copy the stored sightings of ids that the harvest, whose last position is `last`, lacks."""
    heard = sightings.alias("heard")
    is_news = exists().where(
        heard.c.harvest == harvest, heard.c.id == sightings.c.id, heard.c.position <= last
    )
    moved = {"harvest": literal(harvest), "position": sightings.c.position + last}
    unchanged = select(*(moved.get(each.name, each) for each in sightings.c)).where(LIVE, ~is_news)
    for step in in_steps(database, stored):
        with write() as connection:
            copies = insert(sightings).from_select(sightings.c.keys(), unchanged.where(step))
            connection.execute(copies)


def compact(database: Database, write: Transaction, harvest: str, size: int) -> None:
    """Write new blocks if the shared ones hold much more than the `size` of the live records."""
    with database.read() as connection:
        if bytes_held_by(connection, harvest) <= size * _MOST_HELD:
            return
    for batch in by_batch(database, harvest):
        usable = [each for each in batch if each.kind != SightingKind.UNUSABLE]
        with write() as connection:
            places = write_blocks(connection, harvest, xml_of(connection, harvest, usable))
            rows = [
                each._asdict() | {"harvest": harvest, "block": block, "start": start}
                for each, (block, start, _) in zip(usable, places, strict=True)
            ]
            upsert(connection, sightings, rows)
