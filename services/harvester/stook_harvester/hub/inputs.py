"""The keys that choose what a derived source takes from its inputs."""

from typing import Literal

from pydantic import Field

from stook_harvester.hub.setting_types import Query, Section


class Filters(Section):
    stage: Literal["published", "harvested"] = "published"
    validity: Literal["valid", "invalid", "all"] = "valid"
    query: Query = ""
    duplicates: Literal["drop", "keep"] = "drop"
    limit: int | None = Field(None, ge=1, lt=2**31, strict=True)
