"""Defines the history of one record, which the console gathers from the other services."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import WithJsonSchema

from stook_client.models.indexer.run_comparison import Change
from stook_client.models.oai_provider.preflight import Verdict
from stook_client.models.validator import RecordFinding, RecordRepair
from stook_records import Loss

# Each of these is described in its own service's OpenAPI document, and not again in the console's.
_FOREIGN = WithJsonSchema({"type": "object", "additionalProperties": True})


@dataclass(frozen=True, slots=True)
class Stage:
    """`xml` is the record as it left a step. A gate's findings have their lines in it."""

    step: str
    xml: str
    findings: list[Annotated[RecordFinding, _FOREIGN]]
    fixes: list[Annotated[RecordRepair, _FOREIGN]]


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
    losses: list[Annotated[Loss, _FOREIGN]]
    stages: list[Stage]
    fields: dict[str, list[str]]
    changes: list[Annotated[Change, _FOREIGN]]
    feeds: list[str]
    dpla: Annotated[Verdict, _FOREIGN] | None
