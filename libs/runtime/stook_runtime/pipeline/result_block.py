"""Packs the results of one batch into a compressed block, with a line for each record.

Records are so alike that a batch compresses many times better than each alone. A line can be moved
from one block to another without being parsed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from pydantic_core import from_json, to_json

from stook_records.compression import pack, unpack


@dataclass(frozen=True)
class ResultBlock:
    """`last` is the highest id. In `packed`, the ids come first, as a line of JSON."""

    last: str
    packed: bytes


def pack_block(lines: Mapping[str, bytes]) -> ResultBlock | None:
    if not lines:
        return None
    return ResultBlock(max(lines), pack(b"\n".join([to_json(list(lines)), *lines.values()])))


def unpack_block(block: ResultBlock) -> dict[str, bytes]:
    ids, *lines = unpack(block.packed).split(b"\n")
    return dict(zip(from_json(ids), lines, strict=True))
