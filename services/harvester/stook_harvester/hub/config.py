"""Defines the keys of `hub.toml` and of a source's file."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError
from pydantic import BeforeValidator, Field

from stook_client.models.harvester.settings import Query, Url, Variable
from stook_client.models.values import Line, Section, matching, passing
from stook_harvester.hub.harvest_config import Harvest
from stook_harvester.hub.setting_types import NAME, Email, Lines, as_list

_SPEC = r"[A-Za-z0-9\-_.!~*'()]+"  # OAI-PMH's alphabet for sets and metadata prefixes.


def _check_schedule(value: object) -> object:
    advice = 'must be false, or a cron expression such as "30 2 * * SUN"'
    try:
        if value is not False and not next(CronSim(str(value), datetime.now(UTC)), None):
            raise ValueError(f"{advice} (this one never comes due)")
    except CronSimError as error:
        raise ValueError(f"{advice} ({str(error).lower()})") from error
    return value


def _check_timezone(value: str) -> None:
    try:
        ZoneInfo(value)
    except (KeyError, ValueError, OSError) as error:
        raise ValueError('must name a time zone, such as "America/New_York"') from error


def _check_set(value: object) -> object:
    if value is False or (isinstance(value, str) and re.fullmatch(f"{_SPEC}(:{_SPEC})*", value)):
        return value
    raise ValueError("must be false, or a name of letters, digits and - _ . : with no spaces")


def _check_pattern(pattern: str) -> None:
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"must be a regular expression ({error})") from error


def _check_mapping(value: object) -> object:
    if value is False or (isinstance(value, str) and re.fullmatch(r"[^\x00-\x1f]+\.json", value)):
        return value
    raise ValueError('must be false, or the path of one JSON file, such as "mappings/mods.json"')


_Name = Annotated[str, matching(NAME, "must have names of letters, digits and _ . -")]
Prefix = Annotated[str, matching(_SPEC, "must be letters, digits and - _ . with no spaces")]


class RulesConfig(Section):
    repository: Line | None = None
    ref: Line | None = None
    harvest_filter: Lines = ()
    harvest_report: Lines = ()
    transform: Lines = ()
    transform_filter: Lines = ()
    transform_report: Lines = ()
    harvest_fixes: Lines = ()
    transform_fixes: Lines = ()
    phases: dict[Line, Line] = Field({})
    parameters: dict[Line, str] = Field({})
    formats: dict[Prefix, Line] = Field({})
    mapping: Annotated[str | Literal[False], BeforeValidator(_check_mapping)] = False

    def paths(self) -> dict[str, Sequence[str]]:
        """The files that each key names."""
        lists = {key: value for key, value in self if isinstance(value, tuple)}
        mapping = [self.mapping] if self.mapping else []
        return {**lists, "mapping": mapping, "formats": list(self.formats.values())}


class PublishConfig(Section):
    enabled: bool = True
    set: Annotated[str | Literal[False], BeforeValidator(_check_set)] | None = None
    id: str | None = None
    id_pattern: Annotated[Line, passing(_check_pattern)] | None = None
    id_replacement: Annotated[str, matching(r"[^\x00-\x1f]*", "must be one line")] | None = None
    id_script: Annotated[Line, matching(r".*\.py", "must be a Python file")] | None = None
    metadata_prefix: Prefix | None = None
    set_from: str | None = None
    auto_promote: bool = False


class Defaults(Section):
    organization: Line | None = None
    schedule: Annotated[str | Literal[False], BeforeValidator(_check_schedule)] | None = None
    rules: RulesConfig = RulesConfig()
    publish: PublishConfig = PublishConfig()


class SourceConfig(Defaults):
    harvest: Harvest
    original_name: _Name | None = None
    notes: str | None = None

    def over(self, defaults: Defaults) -> "SourceConfig":
        """This source, with the hub's defaults for every key that it leaves out."""
        given = self.model_dump(exclude_unset=True)
        return SourceConfig(
            organization=self.organization or defaults.organization,
            schedule=defaults.schedule if self.schedule is None else self.schedule,
            harvest=self.harvest,
            original_name=self.original_name,
            notes=self.notes,
            rules=defaults.rules.model_copy(update=given.get("rules")),
            publish=defaults.publish.model_copy(update=given.get("publish")),
        )


class OaiConfig(Section):
    identifier_prefix: Annotated[
        str, matching(r"[!-~]{0,200}", "must be at most 200 characters, with no spaces")
    ] = "oai:stook:"
    page_size: int = Field(1000, ge=1, le=10_000)
    set_names: dict[Line, Line] = Field({})


class SubsetConfig(Section):
    name: Line | None = None
    organizations: Lines = ()
    sources: Lines = ()
    sets: Lines = ()
    query: Query = ""


class RuleSetConfig(Section):
    title: Line | None = None
    rules: Lines
    phase: Line | None = None
    record: Line | None = None
    public: bool = False


class DplaConfig(Section):
    id_prefix: Line | None = None
    provider: Line | None = None


class AlertsConfig(Section):
    webhook: Url | None = None
    webhook_env: Variable | None = None
    email: Annotated[tuple[Email, ...], BeforeValidator(as_list)] = ()


class HubConfig(Section):
    name: Line = "A Stook hub"
    base_url: Url | None = None
    admin_email: Email = "nobody@example.org"
    timezone: Annotated[Line, passing(_check_timezone)] = "UTC"
    oai: OaiConfig = OaiConfig()
    alerts: AlertsConfig = AlertsConfig()
    subsets: dict[_Name, SubsetConfig] = Field({})
    rule_sets: dict[_Name, RuleSetConfig] = Field({})
    dpla: DplaConfig = DplaConfig()
    defaults: Defaults = Defaults()
