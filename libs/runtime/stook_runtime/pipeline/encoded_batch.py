"""Keeps a batch encoded inside a service, so that only the workers handle its records."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from pydantic import BaseModel, ValidationError
from typing_extensions import TypedDict

from stook_records import Batch, Counts, End, EventError, Run, Topic, decode, encode
from stook_records.codec import expand


@dataclass(frozen=True)
class EncodedBatch:
    """`ids` are those of the batch's records, and `data` is its event."""

    run: Run
    sequence: int
    key: str
    counts: Counts
    ids: list[str]
    data: bytes

    @classmethod
    def of(cls, batch: Batch) -> Self:
        ids = [each.id for each in batch.records]
        return cls(batch.run, batch.sequence, batch.key, batch.counts, ids, encode(batch))

    def open(self) -> Batch:
        batch = decode(self.data)
        assert isinstance(batch, Batch)
        return replace(batch, run=self.run)  # Its source may have been renamed since.


class _Record(TypedDict):
    id: str


class _Batch(BaseModel):
    type: Literal["batch"]
    run: Run
    sequence: int
    counts: Counts
    records: list[_Record]


class _Envelope(BaseModel):
    version: Literal[1]
    event: _Batch


def part_of_run(topic: Topic, key: str, data: bytes) -> EncodedBatch | End:
    """A stage's message, read only as far as a service needs. Raises `EventError`."""
    try:
        batch = _Envelope.model_validate_json(expand(data)).event
    except ValidationError as error:
        if isinstance(event := decode(data), End):
            return event
        raise EventError(f"An event of type {event.type} does not belong in {topic}.") from error
    ids = [each["id"] for each in batch.records]
    return EncodedBatch(batch.run, batch.sequence, key, batch.counts, ids, data)
