"""Sets the size limits that every producer and consumer of events agrees on."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

MIB = 1024 * 1024

BATCH_RECORDS = 500
BATCH_BYTES = 4 * MIB  # A record larger than this travels in a batch of its own.
RECORD_BYTES = 32 * MIB
EVENT_BYTES = 48 * MIB  # On the wire, compressed.
EXPANDED_EVENT_BYTES = 512 * MIB
PART_BYTES = 8 * MIB  # Files go to and from the APIs in parts.
RECORD_DEPTH = 256
ID_BYTES = 1000  # Ids are database keys, and PostgreSQL's index entries end at about 2,700 bytes.


def excess(record_id: str, xml: str) -> str | None:
    """Say which limit a record is past, if any."""
    if (size := len(record_id.encode())) > ID_BYTES:
        return f"The id is {size:,} bytes long, and the limit is {ID_BYTES:,}."
    if (size := len(xml.encode())) > RECORD_BYTES:
        return f"The record is {size / MIB:.1f} MiB, and the limit is {RECORD_BYTES // MIB} MiB."
    return None


def fitting(sizes: Iterable[int], room: int) -> int:
    """Count how many of the first records fit in `room`. The answer is at least one."""
    return max(1, bisect_right(list(accumulate(sizes)), room))
