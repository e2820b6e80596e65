"""Defines the requests and replies that list, try and test rules."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Line, Text
from stook_records import Loss, Publication
from stook_rules.results import Result, Stage


class Draft(BaseModel):
    model_config = ConfigDict(extra="forbid")

    ref: Line | None = Field(None, description="A git ref, in place of the source's own")
    edits: dict[Line, Text] = Field({}, description="The text of files, by path among the rules")


class TryRequest(Draft):
    record: Text | None = Field(None, description="A harvested id. The default is the first.")
    xml: Text | None = Field(None, description="A record to try in place of a stored one")


class Tried(BaseModel):
    """A record that is `published` may still lose its id to another in a run."""

    record: str
    fate: Literal["published", "rejected", "failed", "duplicate"]
    loss: Loss | None
    publication: Publication | None
    stages: list[Stage]
    fields: dict[str, list[str]]


class PreviewRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    changes: dict[str, object] = Field({}, description="To the source's file, which need not exist")


class Preview(BaseModel):
    records: list[Tried]
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class RuleFiles:
    """`used` has the source's files with all that they include, and `steps` those that it names.

    `in_hub` is the rules' folder within the hub, or None if they cannot be edited through it.
    """

    steps: dict[str, list[str]]
    used: list[str]
    available: list[str]
    in_hub: str | None


@dataclass(frozen=True, slots=True)
class RuleText:
    path: str
    text: str


@dataclass(frozen=True, slots=True)
class OfferedRules:
    """Anyone may check a file against a set that is `public`."""

    name: str
    title: str
    public: bool


MOST_FAILURES = 50


class TestsRequest(Draft):
    source: Line


class Tested(BaseModel):
    files: int
    passed: int
    failed: int
    pending: int
    failures: list[Result] = Field(description=f"The first {MOST_FAILURES}")
