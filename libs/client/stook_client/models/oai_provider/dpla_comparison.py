"""Defines the requests and replies that compare a feed with what DPLA has."""

from dataclasses import dataclass
from typing import Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator

from stook_client.models.tasks import Upload
from stook_client.models.values import SheetFormat, Text

Standing = Literal["same", "differs", "missing", "removed", "unknown"]


@dataclass(frozen=True, slots=True)
class Difference:
    field: str
    ours: str
    theirs: str


@dataclass(frozen=True, slots=True)
class Lookup:
    """`page` and `values` are DPLA's, if it has the item. With no `standing`, neither side has."""

    dpla_id: str
    identifier: str | None
    standing: Standing | None
    page: str | None
    values: dict[str, list[str]]
    differences: list[Difference]


@dataclass(frozen=True, slots=True)
class Match:
    """`note` says why DPLA would reject a missing record, or what it shows that we lack."""

    standing: Standing
    identifier: str | None
    dpla_id: str
    source: str | None
    note: str | None
    differences: list[Difference]


class UploadedFile(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Text = Field(description="Its name, or its path within the download's folder")
    upload: Upload


class ComparisonRequest(BaseModel):
    """Give `files` or `s3`."""

    model_config = ConfigDict(extra="forbid")

    feed: Text = Field("prod", description="The feed that DPLA harvests")
    files: list[UploadedFile] = []
    s3: str | None = Field(None, pattern=r"^s3://[^/\x00][^\x00]*$", description="Object or prefix")
    format: SheetFormat = Field("csv", description="Of the task's output")

    @model_validator(mode="after")
    def _has_one_download(self) -> Self:
        if bool(self.files) == bool(self.s3):
            raise ValueError("give either files or s3")
        return self


class Comparison(BaseModel):
    """`items` counts the download's, and `others` those of them that are not known as the hub's."""

    feed: str
    items: int = 0
    others: int = 0
    counts: dict[Standing, int] = dict.fromkeys(get_args(Standing), 0)
    fields: dict[str, int] = Field({}, description="How many records differ in each")
    first: list[Match] = Field([], description="The first of each standing but `same`")
