"""A line of text for each record of a batch, packed together.

Records are so alike that a batch compresses many times better than each alone. A line can be moved
from one box to another without being parsed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from pydantic_core import from_json, to_json

from stook_records.compression import pack, unpack


@dataclass(frozen=True)
class Box:
    """`last` is the highest id. In `packed`, the ids come first, as a line of JSON."""

    last: str
    packed: bytes


def box_of(lines: Mapping[str, bytes]) -> Box | None:
    if not lines:
        return None
    return Box(max(lines), pack(b"\n".join([to_json(list(lines)), *lines.values()])))


def lines_in(box: Box) -> dict[str, bytes]:
    ids, *lines = unpack(box.packed).split(b"\n")
    return dict(zip(from_json(ids), lines, strict=True))
