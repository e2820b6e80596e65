"""Defines the request for an export, and its result."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.indexer.search import Selection
from stook_client.models.values import Text

Archive = Literal["zip", "tar", "tar.gz"]
Container = Archive | Literal["folder"]
ExportFormat = Literal["xml", "csv", "xlsx", "jsonl", "parquet"]


class ExportRequest(Selection):
    model_config = ConfigDict(extra="forbid")

    format: ExportFormat = "xml"
    fields: list[Text] = Field([], max_length=1000, description="Only these, in this order")
    container: Container | None = Field(
        None, description="For XML in many files. A folder needs a `destination`."
    )
    chunk: int | None = Field(
        None, ge=1, lt=2**31, description="Records to a file in a container; else each is a file"
    )
    destination: Text | None = Field(
        None, description="Where to put it, as `s3://BUCKET/KEY`, in place of the task's output"
    )


class TableSettings(BaseModel):
    """With a `path`, the `[harvest]` table of a source that reads an exported table back."""

    kind: Literal["table"] = "table"
    exported: Literal[True] = True
    id: str
    separator: str
    delimiter: Literal[","] | None


class Export(BaseModel):
    records: int
    runs: list[str] = Field(description="The runs whose records were looked through")
    warnings: list[str]
    harvest: TableSettings | None = Field(description="For CSV and XLSX")
