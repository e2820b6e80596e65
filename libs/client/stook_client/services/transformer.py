"""Calls the transformer."""

from collections.abc import Iterable, Sequence

from stook_client.models.cleanings import CleanedValue, CleanerName, CleaningRequest, DateOrder
from stook_client.models.paging import Page
from stook_client.models.run_records import RecordsRequest
from stook_client.models.transformer import CrosswalkSummary, UnrecognisedValue
from stook_client.services.base import ServiceClient
from stook_records import Record


class TransformerClient(ServiceClient):
    def output(self, run: str, record: str) -> Record:
        """Returns what the transforms made of a record, by its harvested id."""
        return self._routes.get(Record, "runs", run, "output", record=record)

    def outputs(self, run: str, records: Sequence[str]) -> list[Record]:
        request = RecordsRequest.model_construct(records=list(records))
        return self._routes.post(list[Record], "runs", run, "outputs", body=request)

    def unrecognised(self, run: str, field: str | None = None) -> Iterable[UnrecognisedValue]:
        return self._routes.listing(
            Page[UnrecognisedValue], "runs", run, "unrecognised", field=field
        )

    def crosswalk_summary(self, run: str) -> CrosswalkSummary:
        return self._routes.get(CrosswalkSummary, "runs", run, "crosswalks")

    def clean(
        self, cleaner: CleanerName, values: Sequence[str], order: DateOrder | None = None
    ) -> list[CleanedValue]:
        """Returns what a cleaner makes of each value, in the order of the values."""
        request = CleaningRequest.model_construct(cleaner=cleaner, values=list(values), order=order)
        return self._routes.post(list[CleanedValue], "cleanings", body=request)
