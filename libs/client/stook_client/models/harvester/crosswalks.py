"""Defines the requests and replies that suggest, review and save a source's crosswalk."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.transformer import AbsentField, UnrecognisedValue
from stook_client.models.values import Line, Text


@dataclass(frozen=True, slots=True)
class SourceCrosswalk:
    """The crosswalk that a source names. If it names none, `path`, `text` and `version` are None.

    A save writes `saves_to`. That is a new file if the crosswalk is `shared_with` other sources.
    A first crosswalk takes the place of the files in `replaces`, and so needs `replace`.
    `cannot_save` says why no save is possible. A `running` source's run keeps its rules.
    """

    source: str
    path: str | None
    text: str | None
    version: str | None
    saves_to: str
    shared_with: list[str]
    replaces: list[str]
    cannot_save: str | None
    running: bool


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid")


class CrosswalkSave(_Request):
    text: Text
    version: str | None = Field(None, description="The one that was read; null for a new crosswalk")
    replace: bool = Field(False, description="Take the place of other transforms or another text")


class SuggestionRequest(_Request):
    profile: Line | None = Field(None, description="In place of the one that Stook would choose")
    rights: Line | None = Field(None, description="A statement for the records that have no rights")


class FieldChange(_Request):
    """A key that is null stays as it is, and an empty list clears it.

    `sources` and `value` go together: to give either is to say anew where the values come from.
    """

    sources: list[Line] | None = Field(None, description="Names or XPaths")
    first: bool | None = Field(None, description="Use only the first source that has a value")
    value: list[Text] | None = None
    default: list[Text] | None = None
    split: list[Text] | None = None
    clean: list[Line] | None = None
    order: Literal["month-first", "day-first", ""] | None = None
    off: bool = Field(False, description="Give the field no value, whatever the profile says")
    reset: bool = Field(False, description="Go back to the profile's rule")


class ReviewRequest(_Request):
    text: Text | None = Field(None, description="The default is the source's saved crosswalk")
    changes: dict[Line, FieldChange] = Field({}, description="To make in the text, by field")
    record: Text | None = Field(None, description="The id of the sample's record to show")


@dataclass(frozen=True, slots=True)
class SampleSize:
    """How many `records` were looked at, of a `total` that is None if it is not known.

    Unless `whole` is true, every count and share holds only for these records.
    """

    records: int
    total: int | None
    whole: bool
    origin: Literal["harvest", "source"]


@dataclass(frozen=True, slots=True)
class CrosswalkMistake:
    file: str
    line: int | None
    message: str


@dataclass(frozen=True, slots=True)
class FieldRule:
    """A field's rule, with what it has from the profile. `text` is all of it, in TOML.

    A rule that is not `simple` says more than the other keys here can show.
    """

    origin: Literal["crosswalk", "profile", "off", "none"]
    sources: list[str]
    first: bool
    value: list[str]
    default: list[str]
    split: list[str]
    clean: list[str]
    order: str | None
    simple: bool
    text: str


@dataclass(frozen=True, slots=True)
class ReviewedField:
    """The crosswalk gives a value to so many `records`, which are this `share` of those it got.

    Both rights fields are `required`, but either will do.
    """

    name: str
    label: str
    required: bool
    rule: FieldRule
    records: int
    share: float
    samples: list[str]


@dataclass(frozen=True, slots=True)
class SourceField:
    """A field of the records that the crosswalk gets. `name` is what to write in `from`."""

    name: str
    records: int
    share: float
    samples: list[str]


@dataclass(frozen=True, slots=True)
class ReviewReason:
    """An `error` keeps records from DPLA. `field` is the one to change, if a crosswalk can help.

    `reason` is one of the preflight's, or `lost` for records that the hub would not publish.
    """

    reason: str
    severity: Literal["error", "warning"]
    message: str
    advice: str
    field: str | None
    records: int
    example: str


@dataclass(frozen=True, slots=True)
class ShownRecord:
    """What DPLA would keep of a record, by a crosswalk's names for the fields.

    `problems` says why it is not `accepted`. `previous` and `next` are ids in the sample.
    """

    id: str
    accepted: bool
    problems: list[str]
    fields: dict[str, list[str]]
    previous: str | None
    next: str | None


@dataclass(frozen=True, slots=True)
class AbsentName(AbsentField):
    """`advice` suggests the nearest of the source's names, if one is near."""

    advice: str


class CrosswalkReview(BaseModel):
    """With a `mistake`, no record is accepted, and only the source's own fields are listed."""

    text: str = Field(description="With the changes made")
    sample: SampleSize
    source_fields: list[SourceField]
    warnings: list[str]
    mistake: CrosswalkMistake | None = None
    profile: str | None = None
    accepted: int = Field(0, description="Of the sample's records, after all the source's rules")
    reasons: list[ReviewReason] = Field([], description="Errors first, and then the commonest")
    fields: list[ReviewedField] = []
    record: ShownRecord | None = None
    unrecognised: list[UnrecognisedValue] = Field([], description="The 50 commonest of each field")
    absent: list[AbsentName] = []


@dataclass(frozen=True, slots=True)
class Doubt:
    field: str
    message: str


@dataclass(frozen=True, slots=True)
class UnusedField:
    """A `private` field looks as if it is not meant for the public."""

    name: str
    private: bool


class Suggestion(BaseModel):
    """The suggested crosswalk is the review's `text`."""

    source: str
    profile: str
    why: str
    profiles: list[str] = Field(description="The built-in profiles")
    unsure: list[Doubt]
    unused: list[UnusedField]
    review: CrosswalkReview
