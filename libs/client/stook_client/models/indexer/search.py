"""Defines a search, the records that it covers, and its results."""

from typing import Annotated

from pydantic import BaseModel, Field

from stook_client.models.paging import Page
from stook_client.models.values import Text
from stook_fields.hits import Facet, Hit
from stook_records.feeds import Environment


class Scope(BaseModel):
    environment: Environment = "dev"
    source: Text | None = Field(
        default=None,
        description="Only this source's records: in dev, or else an analysis's last run",
    )
    run: Text | None = Field(
        default=None, description="This run's records, wherever they are published"
    )


class Selection(Scope):
    """The records of a scope that pass every filter."""

    q: str = Field("", max_length=5000, description="A query, such as `river -dc_type=Map`")
    where: list[Annotated[str, Field(pattern=r"^[^=\x00]+=[^\x00]+$")]] = Field(
        [], max_length=50, description="FIELD=VALUE pairs that a record must all have"
    )
    missing: list[Text] = Field([], max_length=50, description="Fields that it must lack")


class Search(Selection):
    facet: list[Text] = Field([], max_length=50, description="Fields whose values to count")
    facet_limit: int = Field(20, ge=1, le=1000)
    cursor: str | None = None
    limit: int = Field(20, ge=1, le=1000)


class SearchResults(Page[Hit]):
    total: int
    facets: list[Facet]
    hints: list[str] = Field(description="On fields that were named, and that no record has")
