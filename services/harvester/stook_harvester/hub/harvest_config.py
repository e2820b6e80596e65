"""Defines the keys of a source's `[harvest]` table."""

import hashlib
import re
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

from lxml import etree
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from stook_client.models.harvester.settings import (
    Access,
    BaseUrl,
    Filters,
    check_url,
)
from stook_client.models.values import Line, matching
from stook_harvester.hub.setting_types import Encoding, Lines
from stook_rules.xml.namespaces import NAMESPACES

EVERY_COLUMN = "*"

_Name = Annotated[str, matching(r"[^\W\d][\w.-]*", 'must be a name, such as "xlink"')]
_ElementName = Annotated[
    str, matching(r"([\w.-]+:)?[\w.-]+", 'must be the name of an element, such as "mods"')
]
_Delimiter = Annotated[
    str, matching(r'[^\w"\r\n]', 'must be one character, such as ";", or "\\t" for a tab')
]
_Separator = Annotated[str, matching(r"(?s).+", 'must be what stands between values, such as ";"')]


class _FetchedHarvest(Access):
    """A harvest from outside the hub, as opposed to one from other sources."""

    @property
    def scope(self) -> str:
        """A hash of the settings that decide which records a harvest stores, and as what."""
        incidental = {*Access.model_fields, "keep_header", "one_by_one", "full_every_days"}
        telling = self.model_dump_json(exclude=incidental, exclude_defaults=True)
        return hashlib.sha256(telling.encode()).hexdigest()


class OaiHarvest(_FetchedHarvest):
    kind: Literal["oai"]
    url: BaseUrl
    metadata_prefix: Line = "oai_dc"
    sets: Lines = ()
    exclude_sets: Lines = ()
    keep_header: bool = False
    one_by_one: bool = False
    full_every_days: float = Field(30, ge=0, le=36500)
    encoding: Encoding | None = None
    namespaces: dict[_Name, Line] = Field({})


class FileHarvest(_FetchedHarvest):
    path: str
    encoding: Encoding | None = None

    @property
    def is_web(self) -> bool:
        return self.path.startswith(("http://", "https://"))

    @field_validator("path")
    @classmethod
    def _check_path(cls, path: str) -> str:
        if re.search(r"[\x00-\x1f]", path):  # TOML makes a line break of the \n in "data\new".
            raise ValueError("must be one line of text. Write paths with / and not with \\")
        scheme, is_address, rest = path.strip().partition("://")
        if not scheme:
            raise ValueError("must name a file, a folder or an address")
        if not is_address:
            return scheme.replace("\\", "/")
        address = f"{scheme.lower()}://{rest}"
        if address.startswith("http"):
            check_url(address)
        elif not re.match(r"s3://[\w.-]+(/|$)", address):
            raise ValueError("must be a path, or start with https://, http:// or s3://BUCKET/")
        return address


class XmlHarvest(FileHarvest):
    kind: Literal["xml"]
    record: _ElementName | None = None
    namespaces: dict[_Name, Line] = Field({})
    id: Line | None = None
    keep_header: bool = False

    @field_validator("id")
    @classmethod
    def _check_id(cls, expression: str | None, earlier: ValidationInfo) -> str | None:
        if expression:
            compile_id(expression, earlier.data.get("namespaces", {}))
        return expression


def _by_column(separator: object) -> object:
    return {EVERY_COLUMN: separator} if isinstance(separator, str) else separator


def _as_renamings(columns: object) -> object:
    if isinstance(columns, list) and all(isinstance(each, str) for each in columns):
        return {each: each for each in columns}
    if isinstance(columns, dict):
        return columns
    raise ValueError('must be a list, such as ["Title"], or a table, such as { Titel = "Title" }')


class TableHarvest(FileHarvest):
    kind: Literal["table"]
    id: Line | None = None
    delimiter: _Delimiter | None = None
    header_row: int | None = Field(None, ge=1, strict=True)
    sheet: Lines = ()
    separator: Annotated[dict[Line, _Separator], BeforeValidator(_by_column)] = Field({})
    columns: Annotated[dict[Line, Line], BeforeValidator(_as_renamings)] = Field({})
    exported: bool = False
    keep_header: ClassVar[bool] = False


class SourcesHarvest(Filters):
    """Its `limit` is for all inputs together. Its other filters are each input's defaults."""

    kind: Literal["sources"]
    sources: Lines
    each: dict[Line, Filters] = Field({})
    keep_header: ClassVar[bool] = False

    @property
    def scope(self) -> str:
        return hashlib.sha256(self.model_dump_json(exclude_defaults=True).encode()).hexdigest()

    def filters_of(self, source: str) -> Filters:
        shared = self.model_dump(include=Filters.model_fields.keys() - {"limit"})
        return self.each.get(source) or Filters(**shared)

    @field_validator("sources")
    @classmethod
    def _check_sources(cls, sources: tuple[str, ...]) -> tuple[str, ...]:
        if not sources or len(set(sources)) < len(sources):
            raise ValueError('must name one source or more, each once, as in ["maps", "letters"]')
        return sources

    @field_validator("each")
    @classmethod
    def _fill_each(cls, each: dict[str, Filters], earlier: ValidationInfo) -> dict[str, Filters]:
        """Fill in the defaults now, since a stored plan does not show which keys were left out."""
        sources = earlier.data.get("sources", each)
        for name in each:
            if name not in sources:
                raise ValueError(f'has filters for "{name}", which is not in sources')
        shared = {k: v for k, v in earlier.data.items() if k in Filters.model_fields}
        return {
            name: Filters(**shared | {"limit": None} | own.model_dump(exclude_unset=True))
            for name, own in each.items()
        }


Harvest = Annotated[
    OaiHarvest | XmlHarvest | TableHarvest | SourcesHarvest, Field(discriminator="kind")
]


def compile_id(expression: str, namespaces: Mapping[str, str]) -> etree.XPath:
    """An XPath 1.0 that gives a record's id as text. Raises `ValueError`."""
    try:
        etree.XPath(expression)
        xpath = etree.XPath(
            f"normalize-space({expression})", namespaces={**NAMESPACES, **namespaces}
        )
        xpath(etree.Element("probe"))  # Only evaluation finds an unknown prefix or function.
    except etree.XPathError as error:
        raise ValueError(f"is not a usable XPath 1.0 expression ({error})") from error
    return xpath
