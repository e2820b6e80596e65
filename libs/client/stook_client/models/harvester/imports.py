"""Defines the request to import another aggregator's sources, and its result."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Line


class ImportRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    variables: dict[str, object] = Field(description="The content of Airflow's variables.json")
    rules: Line | None = Field(
        None, description="A checkout of aggregator_mdx, by its path from the harvester's hub"
    )


class ImportedSource(BaseModel):
    source: str
    file: str | None
    status: Literal["ready", "unfinished", "kept", "failed"] = Field(
        description="`kept`: it had a file already. `failed`: no file was written."
    )
    to_do: list[str] = Field([], description="What a person must supply before it can run")
    notes: list[str] = Field([], description="Where it may behave otherwise than it did")


class Import(BaseModel):
    sources: list[ImportedSource]
    warnings: list[str]
