"""Defines the requests and replies that back up and restore one service."""

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.tasks import Upload
from stook_client.models.values import Text


class SurveyRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sources: list[Text] | None = Field(None, description="Null for all")


class Survey(BaseModel):
    """Parts belong together if no service's `mark` changed while they were made."""

    sources: dict[str, list[str]] = Field(description="Those it knows, with any runs that it lists")
    mark: str


class BackupRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sources: dict[Text, list[Text]] = Field(description="Each with its runs, as surveys give them")
    whole: bool = Field(False, description="Also what belongs to the hub and to no source")


class RestoreRequest(BackupRequest):
    upload: Upload
    sha256: Text
    check: bool = Field(False, description="Fail as the restore would, but change nothing")
    replace: bool = Field(False, description="Overwrite what differs from the backup")
    files: bool = Field(True, description="Restore the hub's files too")


class Packed(BaseModel):
    """A part that waits at `backups/ID/0` and onwards. `notes` say what it lacks."""

    id: str
    parts: int
    sha256: str
    notes: list[str]


class Restored(BaseModel):
    notes: list[str]
