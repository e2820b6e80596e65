"""Defines the history of one record, which the console gathers from the other services."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import TypeAdapter
from pydantic_core import CoreSchema, core_schema

from stook_client.models.indexer.run_comparison import Change
from stook_client.models.oai_provider.preflight import Verdict
from stook_client.models.validator import RecordFinding, RecordRepair
from stook_records import Loss


class _OfAnotherService:
    """Marks a model that the console's OpenAPI document shows as a plain object.

    Its own service's document describes it. `WithJsonSchema` would still add its schema here.
    """

    def __get_pydantic_core_schema__(self, model: type[object], _: object) -> CoreSchema:
        adapter = TypeAdapter(model)
        return core_schema.no_info_plain_validator_function(adapter.validate_python)

    def __get_pydantic_json_schema__(self, *_: object) -> dict[str, object]:
        return {"type": "object", "additionalProperties": True}


@dataclass(frozen=True, slots=True)
class Stage:
    """`xml` is the record as it left a step. A gate's findings have their lines in it."""

    step: str
    xml: str
    findings: list[Annotated[RecordFinding, _OfAnotherService()]]
    fixes: list[Annotated[RecordRepair, _OfAnotherService()]]


@dataclass(frozen=True, slots=True)
class History:
    """`changes` has the runs in which the record changed, the newest first.

    The harvested stage is the last harvest's, unless the run kept it for a finding or a fix.
    `dpla` is DPLA's verdict, with the id that it gives, if `dev` serves the record.
    """

    source: str
    record: str
    run: str
    identifier: str | None
    losses: list[Annotated[Loss, _OfAnotherService()]]
    stages: list[Stage]
    fields: dict[str, list[str]]
    changes: list[Annotated[Change, _OfAnotherService()]]
    feeds: list[str]
    dpla: Annotated[Verdict, _OfAnotherService()] | None
