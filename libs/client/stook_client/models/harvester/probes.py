"""Defines the request to probe an OAI-PMH provider, and what the probe finds."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import BaseModel, Field

from stook_client.models.harvester.settings import Access, Url
from stook_client.models.values import Line
from stook_records import Format


@dataclass(frozen=True, slots=True)
class Identity:
    """`time` is the provider's own clock."""

    name: str
    admin_email: str
    earliest_datestamp: str
    deleted_record: str
    granularity: str
    time: datetime | None


class ProbeRequest(Access):
    """Beside its own keys, it takes those of `[harvest]` that say how to ask a server."""

    url: Url = Field(description="The provider's base URL, or that of any request to it")
    metadata_prefix: Line | None = None
    sets: tuple[Line, ...] = ()
    sizes: int = Field(50, ge=0, le=10_000, description="How many sets to ask the size of")
    retries: int = Field(1, ge=0, le=2)
    timeout: float = Field(30, gt=0, le=3600)


@dataclass(frozen=True, slots=True)
class OfferedSet:
    """`records` is the provider's own figure, if it gave one. It may count deleted records."""

    spec: str
    name: str
    records: int | None


class Probe(BaseModel):
    url: str
    identify: Identity
    formats: list[Format]
    sets: list[OfferedSet]
    metadata_prefix: str
    records: int | None = Field(description="The provider's figure for the whole feed")
    sample: str | None = Field(description="The first record, as rules would see it")
    warnings: list[str]
    source_file: str
    profile: str | None = Field(None, description="The crosswalk profile that fits the records")
    organization: str | None = Field(None, description="Null if the server has only a default name")
