"""Converts a source's Airflow variables in PA Digital's pipeline to a Stook source's keys.

The meanings are those of tulibraries/funcake_dags and tulflow. The feed's identifiers and its one
set are those of tulibraries/oai_index and funnel_cake.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, StrictBool, ValidationError

from stook_client.models.values import Line
from stook_harvester.hub.setting_types import Lines
from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean

SUFFIX = "_HARVEST_CONFIG"
IDENTIFIER_PREFIX = "oai:funnel_cake:"

_PUBLISH = {"id": "dcterms:identifier", "set": "Set:dpla_test", "metadata_prefix": "oai_dc"}
_REPOSITORY, _BRANCH = "tulibraries/aggregator_mdx", "main"
_THUMBNAIL = "validations/padigital_missing_thumbnailURL.sch"
# With no transform at all, the source would run and publish its records unchanged.
NO_STYLESHEET = "transforms/CHOOSE-A-STYLESHEET.xsl"


class _Config(BaseModel):
    """A `*_HARVEST_CONFIG`, with the defaults of the DAG's template."""

    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)

    endpoint: Line | None = None
    md_prefix: Line | None = None
    all_sets: StrictBool | Literal["True", "False"] | None = None  # Airflow evaluates these two.
    included_sets: Lines | None = None
    excluded_sets: Lines | None = None
    schematron_filter: Line = "validations/qdcingest_reqd_fields.sch"
    schematron_report: Line = _THUMBNAIL
    schematron_xsl_filter: Line = "validations/padigital_reqd_fields.sch"
    schematron_xsl_report: Line = _THUMBNAIL
    xsl_repo: Line = _REPOSITORY
    xsl_repository: Line | None = None  # Every source has it, but the DAG reads only xsl_repo.
    xsl_branch: Line = _BRANCH
    xsl_filename: str | None = None


@dataclass(slots=True)
class ConvertedSource:
    """`to_do` is what keeps the source from running; `notes` is where it may behave otherwise."""

    settings: dict[str, Any] = field(default_factory=dict)
    to_do: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def source_name(variable: str) -> str:
    return variable.removesuffix(SUFFIX).lower()


def convert_source(
    variables: Mapping[str, Any], variable: str, rules: str | None
) -> ConvertedSource:
    """`rules` is a folder that stands in for the repository on GitHub."""
    config, draft = _parse(variable, variables[variable]), ConvertedSource()
    draft.notes += (
        f'The pipeline ignores the key "{key}", and so does this file.'
        + did_you_mean(key, _Config.model_fields)
        for key in config.model_extra or {}
    )
    harvest = _feed(config, draft) if config.endpoint else _files(config, source_name(variable))
    environment = variables.get(f"{variable.removesuffix(SUFFIX)}_TARGET_ALIAS_ENV")
    draft.settings = {
        "harvest": harvest,
        "rules": _origin(config, rules, draft) | _steps(config, draft),
        "publish": _PUBLISH | ({"auto_promote": True} if environment == "prod" else {}),
    }
    return draft


def _parse(variable: str, value: object) -> _Config:
    try:
        if isinstance(value, str):  # Airflow keeps every variable as text, and may export it so.
            return _Config.model_validate_json(value)
        return _Config.model_validate(value)
    except ValidationError as error:
        first = error.errors()[0]
        problem = f"{first['loc'][0]}: {first['msg']}" if first["loc"] else "it is no JSON object"
        raise InvalidError(f"{variable} cannot be read ({problem}).") from error


def _feed(config: _Config, draft: ConvertedSource) -> dict[str, object]:
    harvest: dict[str, object] = {"kind": "oai", "url": config.endpoint, "keep_header": True}
    harvest["metadata_prefix"] = config.md_prefix or "oai_dc"
    if not config.md_prefix:
        draft.notes.append('It had no md_prefix, so it asks for "oai_dc".')
    # The first of the three that is given decides alone.
    if config.all_sets in (True, "True"):
        return harvest
    if config.included_sets:
        harvest["sets"] = list(config.included_sets)
    elif config.excluded_sets:
        harvest["exclude_sets"] = list(config.excluded_sets)
        draft.notes.append(
            "The pipeline harvested each set that is not excluded. Stook also takes records that "
            "are in no set, and leaves out those that are in an excluded set as well as another."
        )
    return harvest


def _files(config: _Config, name: str) -> dict[str, object]:
    """The pipeline takes both CSV and XML from the DAG's folder. The filter tells which it is."""
    folder = f"aggregator_data/funcake_{name}"
    if "oai" in config.schematron_filter.lower():
        return {"kind": "xml", "path": folder, "keep_header": True}
    return {"kind": "table", "path": f"{folder}/*.csv", "delimiter": ",", "header_row": 1}


def _origin(config: _Config, rules: str | None, draft: ConvertedSource) -> dict[str, object]:
    repository, branch = config.xsl_repo, config.xsl_branch
    if config.xsl_repository not in (None, repository):
        draft.notes.append(
            f"The pipeline ignores xsl_repository ({config.xsl_repository}) and uses {repository}."
        )
    if (repository, branch) != (_REPOSITORY, _BRANCH):
        draft.notes.append(
            f"The pipeline took the stylesheet from {repository} at {branch}, and the Schematron "
            f"from {_REPOSITORY} at {_BRANCH}. Here both come from `repository` in [rules]."
        )
    if rules is None or repository != _REPOSITORY:
        return {"repository": f"https://github.com/{repository}.git", "ref": branch}
    return {"repository": rules} | ({} if branch == _BRANCH else {"ref": branch})


def _steps(config: _Config, draft: ConvertedSource) -> dict[str, object]:
    stylesheet = config.xsl_filename
    if not stylesheet or stylesheet.endswith("/"):
        stylesheet = NO_STYLESHEET
        draft.to_do.append("It names no stylesheet. Set `transform` in [rules].")
    return {
        "harvest_filter": [config.schematron_filter],
        "harvest_report": [config.schematron_report],
        "transform": [stylesheet],
        "transform_filter": [config.schematron_xsl_filter],
        "transform_report": [config.schematron_xsl_report],
    }
