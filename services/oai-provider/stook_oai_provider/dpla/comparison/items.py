"""Parses DPLA's copy of a record, and finds how it differs from ours."""

import html
import re
from typing import Annotated, Any

from pydantic import AliasPath, BaseModel, BeforeValidator, Field, model_validator

from stook_client.models.oai_provider.dpla_comparison import Difference
from stook_dpla.fields import Fields
from stook_dpla.reasons import quoted
from stook_dpla.verdicts import kept

DPLA_ID = "^[0-9a-f]{32}$"

_LINKS = ("isShownAt", "preview", "edmRights", "iiifManifest")
_ALWAYS = ("title", "dataProvider", *_LINKS)
# Where DPLA finds these in MODS varies too much from hub to hub.
_FOR_DUBLIN_CORE = ("creator", "date", "description", "subject")


def _labels(value: object) -> object:
    """DPLA gives one value or a list, each as text or as an object with a label."""
    values = value if isinstance(value, list) else [value]
    labels = (v.get("name", v.get("displayDate")) if isinstance(v, dict) else v for v in values)
    return [label for label in labels if label]


_Labels = Annotated[list[str], BeforeValidator(_labels)]


def _at(*path: str) -> Any:
    return Field([], validation_alias=AliasPath(*path))


class DplaItem(BaseModel):
    """A line of a bulk download, or a document from the API. `unhashed` is what `id` came from."""

    id: str = Field(pattern=DPLA_ID)
    unhashed: str = Field("", validation_alias="_id")
    provider: _Labels = []
    data_provider: _Labels = _at("dataProvider")
    link: _Labels = _at("isShownAt")
    preview: _Labels = _at("object")
    rights: _Labels = []
    manifest: _Labels = _at("iiifManifest")
    title: _Labels = _at("sourceResource", "title")
    creator: _Labels = _at("sourceResource", "creator")
    date: _Labels = _at("sourceResource", "date")
    description: _Labels = _at("sourceResource", "description")
    subject: _Labels = _at("sourceResource", "subject")

    @model_validator(mode="before")
    @classmethod
    def _unwrap(cls, line: object) -> object:
        return line.get("_source", line) if isinstance(line, dict) else line

    def values(self) -> dict[str, list[str]]:
        return {
            "title": self.title,
            "dataProvider": self.data_provider,
            "isShownAt": self.link,
            "preview": self.preview,
            "edmRights": self.rights,
            "iiifManifest": self.manifest,
            "creator": self.creator,
            "date": self.date,
            "description": self.description,
            "subject": self.subject,
        }


def expected_values(fields: Fields) -> dict[str, list[str]]:
    """What DPLA should have, of the fields that can be compared."""
    names = _ALWAYS if fields.from_mods else (*_ALWAYS, *_FOR_DUBLIN_CORE)
    return {name: kept(fields, name) for name in names}


def differences(expected: dict[str, list[str]], item: DplaItem) -> list[Difference]:
    theirs = item.values()
    return [
        Difference(field, quoted(*ours), quoted(*theirs[field]))
        for field, ours in expected.items()
        if ours != theirs[field] and _normalised(field, ours) != _normalised(field, theirs[field])
    ]


def _normalised(field: str, values: list[str]) -> list[str]:
    """Normalise values, since DPLA changes markup, case, punctuation, splits and repeats."""
    if field in _LINKS:
        return " ".join(values).split()
    text = html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", "", " ; ".join(values)))
    parts = ("".join(re.findall(r"\w", part)) for part in text.casefold().split(";"))
    return list(dict.fromkeys(filter(None, parts)))
