"""Defines the hub's files as the API shows them, and the requests that change them."""

from dataclasses import dataclass

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.tasks import Upload


@dataclass(frozen=True, slots=True)
class ListedFile:
    path: str
    size: int


@dataclass(frozen=True, slots=True)
class HubFile:
    """To change the file, send `version` back."""

    path: str
    text: str
    version: str


@dataclass(frozen=True, slots=True)
class FileSettings:
    """The keys that a file has itself, without defaults. To change them, send `version` back."""

    path: str
    settings: dict[str, object]
    version: str


class _Change(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: str | None = Field(description="The one that was read, or null to make a new file")


class FileChange(_Change):
    text: str


class SettingsChange(_Change):
    changes: dict[str, object] = Field(description="Tables are merged, and null removes a key")


class DataUpload(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(description="The file's own name")
    upload: Upload
