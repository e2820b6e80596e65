"""Defines a run's status, and the requests that start runs."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Text
from stook_records import Topic

ReplayStart = Literal["harvested", "filtered", "transformed", "validated"]


@dataclass(frozen=True, slots=True)
class Note:
    text: str
    actor: str
    at: datetime


class RunStatus(BaseModel):
    """Once a run has ended, harvested = duplicates + rejected + failed + published."""

    source: str
    run: str
    status: Literal["running", "done", "failed", "stopped"]
    error: str | None
    harvested: int
    duplicates: int
    rejected: int
    failed: int
    published: int
    deleted: int = Field(description="Headers that the source marked as deleted")
    warnings: int
    fetched: int = Field(description="Records and headers read from the source so far")
    settled: int = Field(description="Harvested records that have reached the indexer so far")
    waiting: str | None = Field(description="What the harvest is waiting for just now")
    since: str | None = Field(description="If it asked only for changes, from when")
    same_as: str | None = Field(description="If nothing changed, the run whose results it shares")
    limit: int | None = Field(description="Of a trial, whose `published` records go nowhere")
    analysis: bool = Field(description="Whether it is for searching only, and reaches no feed")
    scheduled: bool
    promotion: Literal["promoted", "held"] | None = Field(description="By `auto_promote`")
    replay_from: Topic | None
    expired: bool = Field(description="Whether its generation and reports have been dropped")
    bundle: str
    started: datetime
    finished: datetime | None
    notes: list[Note]


@dataclass(frozen=True, slots=True)
class RunWarning:
    record: str | None
    message: str


class RunRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    full: bool = Field(False, description="Harvest and process every record, changed or not")
    limit: int | None = Field(
        None, ge=1, lt=2**31, description="Try this many records, and publish none"
    )


class DownstreamRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    full: bool = Field(False, description="Harvest and process every record, changed or not")


class ReplayRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    start: ReplayStart = Field("harvested", alias="from", description="The topic to start at")


class RunsRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sources: list[Text] = Field([], description="The default is every source")
    downstream: bool = Field(False, description="Also run all that is derived from them")
    full: bool = Field(False, description="Harvest and process every record, changed or not")
    limit: int | None = Field(
        None, ge=1, lt=2**31, description="Try this many records of each, and publish none"
    )
    enough: int | None = Field(
        None, ge=1, description="Once this many runs have started, defer the unrelated sources"
    )


class RunStart(BaseModel):
    """What became of the request for one source's run.

    It is `refused` for a mistake of its own, and `skipped` if a source that it depends on was
    refused. A source that is `deferred` can be asked for again later.
    """

    source: str
    outcome: Literal["started", "refused", "skipped", "deferred"]
    run: RunStatus | None = None
    error: str | None = Field(default=None, description="Why it was refused or skipped")
    busy: str | None = Field(
        default=None, description="The source whose earlier run must end first, if any"
    )
