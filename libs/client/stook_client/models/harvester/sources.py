"""Defines a source's status and lineage, and the requests that change a source."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from stook_client.models.harvester.runs import RunStatus
from stook_client.models.harvester.settings import Filters, Kind
from stook_client.models.values import Line, Section, Text, matching


class SourceStatus(BaseModel):
    source: str
    organization: str | None = None
    kind: Kind | None = None
    analysis: bool = Field(default=False, description="Whether its runs reach no feed")
    notes: str | None = None
    error: str | None = Field(None, description="What is wrong with the source's file")
    schedule: str | None = None
    next_run: datetime | None = Field(None, description="Known once a server has seen the schedule")
    schedule_error: str | None = Field(None, description="Why its last run could not start")
    last_run: RunStatus | None


@dataclass(frozen=True, slots=True)
class Node:
    """A source with an `error` cannot be run. `limit` is that of all its inputs together."""

    source: str
    organization: str | None = None
    kind: Kind | None = None
    analysis: bool = False
    limit: int | None = None
    error: str | None = None


@dataclass(frozen=True, slots=True)
class Edge:
    input: str
    source: str
    filters: Filters


@dataclass(frozen=True, slots=True)
class Graph:
    """Inputs stand before what is derived from them."""

    nodes: list[Node]
    edges: list[Edge]


class NameRequest(Section):
    name: Text


class OrganizationRequest(Section):
    organization: Line


class NoteRequest(Section):
    text: Annotated[
        str, Field(max_length=10_000), matching(r"\s*[^\s\x00][^\x00]*", "must have some text")
    ]


class Alteration(BaseModel):
    id: str
    source: str
    new_name: str | None = Field(description="Null for a deletion")
    actor: str
    status: Literal["running", "done", "refused"]
    error: str | None = Field(
        description="Why it was refused, or what must be corrected before it can finish"
    )
