"""What an export is asked for, and what it says when it is done."""

import re
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from stook_indexer.search.search import Selection
from stook_records.errors import InvalidError
from stook_runtime.http.parameters import Text

Archive = Literal["zip", "tar", "tar.gz"]

_DESTINATION = re.compile(r"s3://[A-Za-z0-9._-]+/")


class ExportRequest(Selection):
    model_config = ConfigDict(extra="forbid")

    format: Literal["xml", "csv", "xlsx", "jsonl", "parquet"] = "xml"
    fields: list[Text] = Field([], max_length=1000, description="Only these, in this order")
    container: Archive | Literal["folder"] | None = Field(
        None, description="For XML in many files. A folder needs a `destination`."
    )
    chunk: int | None = Field(
        None, ge=1, lt=2**31, description="Records to a file in a container; else each is a file"
    )
    destination: Text | None = Field(
        None, description="Where to put it, as `s3://BUCKET/KEY`, in place of the task's output"
    )

    def checked(self) -> Self:
        """Raises `InvalidError` if its parts do not go together."""
        if self.destination is not None and not _DESTINATION.match(self.destination):
            raise InvalidError(
                f'"{self.destination}" is no place in S3. '
                "Write it as s3://BUCKET/maps.xml, or s3://BUCKET/ for the top of a bucket."
            )
        if self.format == "xml" and self.fields:
            raise InvalidError("XML has whole records. Fields can be chosen for the other formats.")
        if self.format != "xml" and (self.container or self.chunk):
            raise InvalidError("Only XML comes in chunks, or in an archive or a folder.")
        if self.chunk and not self.container:
            raise InvalidError("Chunks are several files, so they need a zip, a tar or a folder.")
        if self.container == "folder" and not self.destination:
            raise InvalidError("A task's output is one file, so a folder needs a `destination`.")
        if self.container != "folder" and (self.destination or "").endswith("/"):
            raise InvalidError(f"{self.destination} is a folder. Add a file's name to it.")
        return self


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
