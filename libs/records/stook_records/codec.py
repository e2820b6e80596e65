"""Encodes and decodes events as one Zstandard frame of JSON: `{"version": 1, "event": {...}}`."""

from functools import cache
from typing import Annotated, Literal

import zstandard
from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model
from pydantic_core import to_json

from stook_records.errors import EventError
from stook_records.events import Event
from stook_records.limits import EVENT_BYTES, EXPANDED_EVENT_BYTES, MIB


class Envelope(BaseModel):
    """An event with the version of its schema."""

    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64", defer_build=True)

    version: Literal[1]
    event: Annotated[Event, Field(discriminator="type")]


@cache
def _envelope_for(kind: type) -> type[Envelope]:
    """Building the schema of every event would take a twentieth of a short command's time."""
    return create_model("Envelope", __base__=Envelope, event=(kind, ...))


def encode(event: Event) -> bytes:
    kind: type = type(event)
    text = to_json(_envelope_for(kind)(version=1, event=event))
    data = zstandard.compress(text, 1)
    if len(data) > EVENT_BYTES or len(text) > EXPANDED_EVENT_BYTES:
        raise EventError(
            f"The event {event.key} is {len(text) // MIB} MiB, or {len(data) // MIB} MiB "
            f"compressed. The limits are {EXPANDED_EVENT_BYTES // MIB} and {EVENT_BYTES // MIB}."
        )
    return data


def expand(data: bytes) -> bytes:
    """Decompress an event to its JSON."""
    try:
        if zstandard.frame_content_size(data) > EXPANDED_EVENT_BYTES:
            raise EventError(f"The event expands to over {EXPANDED_EVENT_BYTES // MIB} MiB.")
        return zstandard.decompress(data, EXPANDED_EVENT_BYTES)
    except zstandard.ZstdError as error:
        raise EventError(f"The event is not a Zstandard frame: {error}") from error


def decode(data: bytes) -> Event:
    try:
        return Envelope.model_validate_json(expand(data)).event
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the top"
        raise EventError(f"The event breaks its schema at {place}: {first['msg']}") from error
