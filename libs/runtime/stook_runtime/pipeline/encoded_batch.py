"""Keeps a batch encoded inside a service, so that only the workers handle its records.

What a service needs to know of a batch travels in a header of its message.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

from pydantic import TypeAdapter, ValidationError

from stook_records import Batch, Counts, End, EventError, Run, decode, encode
from stook_runtime.bus import Message

_HEADER = "stook-batch"


@dataclass(frozen=True)
class BatchSummary:
    """`span` has the lowest and the highest id of the batch's records, if it has any."""

    run: Run
    sequence: int
    counts: Counts
    span: tuple[str, str] | None


@dataclass(frozen=True)
class EncodedBatch(BatchSummary):
    """`data` is the batch's event."""

    data: bytes

    @classmethod
    def of(cls, batch: Batch, data: bytes | None = None) -> Self:
        ids = [each.id for each in batch.records]
        span = (min(ids), max(ids)) if ids else None
        return cls(batch.run, batch.sequence, batch.counts, span, data or encode(batch))

    @property
    def key(self) -> str:
        return f"{self.run.id}/{self.sequence}"

    @property
    def headers(self) -> dict[str, str]:
        return {_HEADER: _summaries().dump_json(self).decode()}

    def open(self) -> Batch:
        if not isinstance(batch := decode(self.data), Batch):
            raise EventError(f"The header {_HEADER} is on an event of type {batch.type}.")
        return replace(batch, run=self.run)  # Its source may have been renamed since.


def part_of_run(message: Message) -> EncodedBatch | End:
    """Reads a stage's message. It is decoded only if it lacks the header. Raises `EventError`."""
    if header := message.headers.get(_HEADER):
        with suppress(ValidationError):
            return EncodedBatch(**vars(_summaries().validate_json(header)), data=message.value)
    match decode(message.value):
        case Batch() as batch:
            return EncodedBatch.of(batch, message.value)
        case End() as end:
            return end
        case other:
            raise EventError(f"An event of type {other.type} does not belong in {message.topic}.")


@cache
def _summaries() -> TypeAdapter[BatchSummary]:
    return TypeAdapter(BatchSummary)
