"""Defines the requests for many records of a run at once, by harvested id."""

from dataclasses import dataclass

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Text
from stook_records.limits import BATCH_RECORDS
from stook_rules.results import GateName


class RecordsRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    records: list[Text] = Field(max_length=BATCH_RECORDS, description="Harvested ids")


class CheckedRecordsRequest(RecordsRequest):
    gate: GateName


@dataclass(frozen=True, slots=True)
class PublishedRecord:
    """`id` is the harvested id, and `identifier` the one that the feeds serve."""

    id: str
    identifier: str
    sets: list[str]
    xml: str
    fields: dict[str, list[str]]


@dataclass(frozen=True, slots=True)
class PublishedRecords:
    """`duplicates` has the records that were left out because another had their published id."""

    records: list[PublishedRecord]
    duplicates: list[str]
