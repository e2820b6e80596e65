"""Defines the request to compare two feeds, and its result."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.harvester.settings import BaseUrl, Variable
from stook_client.models.values import Line, SheetFormat, passing


def _refuse_password(url: str) -> None:
    import httpx  # Here, so that `stook --help` starts quickly.

    if httpx.URL(url).userinfo:  # Every viewer can read a task's request.
        raise ValueError("must not hold a password. Name a variable that holds USER:PASSWORD")


class Feed(BaseModel):
    model_config = ConfigDict(extra="forbid")

    url: Annotated[BaseUrl, passing(_refuse_password)]
    auth_env: Variable | None = Field(None, description="A variable that holds USER:PASSWORD")


class ComparisonRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    old: Feed
    new: Feed
    metadata_prefix: Line = "oai_dc"
    ignore: list[Line] = Field([], description="Fields whose differences do not count")
    format: SheetFormat = Field("csv", description="Of the task's output")


@dataclass(slots=True)
class FieldTotal:
    """One kind of difference in one field, with the first record that has it."""

    field: str
    kind: str
    records: int
    example: str
    old: str
    new: str


class Comparison(BaseModel):
    same: int = 0
    changed: int = 0
    only_old: int = 0
    only_new: int = 0
    unreadable: int = 0
    examples: dict[str, list[str]] = Field({}, description="Identifiers, for the last three counts")
    fields: list[FieldTotal] = []
    warnings: list[str] = []
