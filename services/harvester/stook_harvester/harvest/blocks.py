"""Stores the XML of harvested records in compressed blocks, which a source's harvests share.

A block never changes. It is deleted once no sighting refers to it.
"""

import secrets
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, ScalarSelect, bindparam, delete, func, select

from stook_harvester.tables import blocks, harvests, sightings
from stook_records.compression import pack, unpack
from stook_records.errors import ConflictError
from stook_runtime.chunks import chunks
from stook_runtime.database import Database
from stook_runtime.database.bulk import insert_many

# Before compression. Batches go by id, so each record of one may need another block expanded.
_BLOCK_BYTES = 64 * 1024
_STEP_BLOCKS = 500

Place = tuple[int, int, int]  # A block's number, and the start and size of some bytes in it.


def write_blocks(connection: Connection, harvest: str, texts: Iterable[bytes]) -> list[Place]:
    # Random, so that a deleted block's number never comes to mean another block.
    number = secrets.randbits(62)
    contents: dict[int, list[bytes]] = defaultdict(list)
    places, start = [], 0
    for text in texts:
        if start + len(text) > _BLOCK_BYTES:
            number, start = number + 1, 0
        contents[number].append(text)
        places.append((number, start, len(text)))
        start += len(text)
    if contents:
        group = connection.scalar(select(_group_of(harvest)))
        joined = ((number, b"".join(parts)) for number, parts in contents.items())
        rows = [(group, number, len(data), pack(data)) for number, data in joined]
        insert_many(connection, blocks, blocks.c.keys(), rows)
    return places


def read_blocks(connection: Connection, harvest: str, places: Sequence[Place]) -> list[bytes]:
    """The bytes at each place. Raises `ConflictError` if the harvest has just been deleted."""
    wanted: dict[int, list[int]] = defaultdict(list)
    for index, place in enumerate(places):
        wanted[place[0]].append(index)
    query = select(blocks.c.number, blocks.c.data).where(
        blocks.c.block_group == _group_of(harvest),
        blocks.c.number.in_(bindparam("numbers", expanding=True)),
    )
    texts = [b""] * len(places)
    for number, packed in connection.execute(query, {"numbers": list(wanted)}):
        data = unpack(packed)
        for index in wanted.pop(number):
            _, start, size = places[index]
            texts[index] = data[start : start + size]
    if wanted:
        raise ConflictError("The source was harvested anew while it was being read. Try again.")
    return texts


def bytes_held_by(connection: Connection, harvest: str) -> int:
    """The size, before compression, of the blocks that a harvest refers to."""
    used = select(sightings.c.block).filter_by(harvest=harvest).distinct()
    query = select(func.sum(blocks.c.size)).where(
        blocks.c.block_group == _group_of(harvest), blocks.c.number.in_(used)
    )
    return connection.scalar(query) or 0


def delete_unused_blocks(database: Database, group: str) -> None:
    sharing = select(harvests.c.id).filter_by(block_group=group)
    used = select(sightings.c.block).where(sightings.c.harvest.in_(sharing))
    query = select(blocks.c.number).filter_by(block_group=group).except_(used)
    with database.read() as connection:
        unused = array("q", connection.scalars(query.execution_options(yield_per=_STEP_BLOCKS)))
    ours = delete(blocks).filter_by(block_group=group)
    for some in chunks(unused, _STEP_BLOCKS):
        with database.write() as connection:
            connection.execute(ours.where(blocks.c.number.in_(some)))


def _group_of(harvest: str) -> ScalarSelect[str]:
    return select(harvests.c.block_group).filter_by(id=harvest).scalar_subquery()
