"""The keys of `hub.toml` and of a source's file."""

import re
from collections.abc import Callable
from typing import Annotated, ClassVar, Literal

import httpx
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from stook_harvester.readers.ids import compile_id

_SPEC = r"[A-Za-z0-9\-_.!~*'()]+"  # OAI-PMH's alphabet for sets and metadata prefixes.


def _matching(pattern: str, advice: str) -> AfterValidator:
    def check(value: str) -> str:
        if not re.fullmatch(pattern, value):
            raise ValueError(advice)
        return value

    return AfterValidator(check)


def _passing(check: Callable[[str], object]) -> AfterValidator:
    def validate(value: str) -> str:
        check(value)
        return value

    return AfterValidator(validate)


def _check_url(value: str) -> None:
    try:
        url = httpx.URL(value)
    except httpx.InvalidURL as error:
        raise ValueError(f"must be a web address ({error})") from error
    if url.scheme not in ("http", "https") or not url.host:
        raise ValueError("must be a web address that starts with https:// or http://")


def _check_set(value: object) -> object:
    if value is False or (isinstance(value, str) and re.fullmatch(f"{_SPEC}(:{_SPEC})*", value)):
        return value
    raise ValueError("must be false, or a name of letters, digits and - _ . : with no spaces")


Line = Annotated[str, _matching(r"[^\x00-\x1f]+", "must be one line of text")]
Lines = Annotated[tuple[Line, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
Url = Annotated[Line, _passing(_check_url)]
Prefix = Annotated[str, _matching(_SPEC, "must be letters, digits and - _ . with no spaces")]
ElementName = Annotated[
    str, _matching(r"([\w.-]+:)?[\w.-]+", 'must be the name of an element, such as "mods"')
]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class OaiHarvest(Section):
    kind: Literal["oai"]
    url: Url
    metadata_prefix: Line = "oai_dc"
    sets: Lines = ()
    exclude_sets: Lines = ()
    keep_header: bool = False
    retries: int = Field(5, ge=0, le=20)
    timeout: float = Field(120, gt=0, le=3600)


class XmlHarvest(Section):
    kind: Literal["xml"]
    path: Line
    record: ElementName | None = None
    id: Annotated[Line, _passing(compile_id)] | None = None
    keep_header: bool = False


class TableHarvest(Section):
    kind: Literal["table"]
    path: Line
    id: Line | None = None
    keep_header: ClassVar[bool] = False


Harvest = Annotated[OaiHarvest | XmlHarvest | TableHarvest, Field(discriminator="kind")]


class RulesConfig(Section):
    repository: Line | None = None
    ref: Line | None = None
    harvest_filter: Lines = ()
    harvest_report: Lines = ()
    transform: Lines = ()
    transform_filter: Lines = ()
    transform_report: Lines = ()


class PublishConfig(Section):
    set: Annotated[str | Literal[False], BeforeValidator(_check_set)] | None = None
    id: str | None = None
    metadata_prefix: Prefix | None = None


class Defaults(Section):
    organization: Line | None = None
    rules: RulesConfig = RulesConfig()
    publish: PublishConfig = PublishConfig()


class SourceConfig(Defaults):
    harvest: Harvest

    def over(self, defaults: Defaults) -> "SourceConfig":
        """This source, with the hub's defaults for every key that it leaves out."""
        given = self.model_dump(exclude_unset=True)
        return SourceConfig(
            organization=self.organization or defaults.organization,
            harvest=self.harvest,
            rules=defaults.rules.model_copy(update=given.get("rules")),
            publish=defaults.publish.model_copy(update=given.get("publish")),
        )


class OaiConfig(Section):
    identifier_prefix: Annotated[
        str, _matching(r"[!-~]{0,200}", "must be at most 200 characters, with no spaces")
    ] = "oai:stook:"
    page_size: int = Field(1000, ge=1, le=10_000)


class HubConfig(Section):
    name: Line = "A Stook hub"
    base_url: Url | None = None
    admin_email: Annotated[Line, _matching(r"\S+@(\S+\.)+\S+", "must be an email address")] = (
        "nobody@example.org"
    )
    oai: OaiConfig = OaiConfig()
    defaults: Defaults = Defaults()
