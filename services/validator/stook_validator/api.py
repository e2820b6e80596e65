"""The validator's routes."""

from typing import Annotated

from fastapi import APIRouter, Query

from stook_records import Loss, Record
from stook_runtime.paging import Page, Text, Window
from stook_validator.reports import Cause, FieldCount, RecordFinding, Reports


def routes(reports: Reports) -> APIRouter:
    router = APIRouter()

    @router.get("/runs/{run}/losses")
    def list_losses(run: Text, window: Window) -> Page[Loss]:
        """Every record that did not reach the indexer, with its fate and the reason."""
        return reports.losses(run, window)

    @router.get("/runs/{run}/rejected")
    def get_rejected_record(run: Text, record: Text) -> Record:
        """A record, by its harvested id, as the filter that stopped it saw it."""
        return Record(record, reports.rejected_record(run, record))

    @router.get("/runs/{run}/causes")
    def get_commonest_causes(
        run: Text, limit: Annotated[int, Query(ge=1, le=1000)] = 10
    ) -> list[Cause]:
        return reports.causes(run, limit)

    @router.get("/runs/{run}/findings")
    def list_findings(run: Text, window: Window) -> Page[RecordFinding]:
        return reports.findings(run, window)

    @router.get("/runs/{run}/fields")
    def list_field_counts(run: Text, window: Window) -> Page[FieldCount]:
        return reports.fields(run, window)

    return router
