"""Declares the routes that show what the gates found in a run."""

from typing import Annotated

from fastapi import Depends, Query

from stook_client.models.paging import Page
from stook_client.models.run_records import CheckedRecordsRequest
from stook_client.models.validator import (
    Cause,
    FieldCount,
    RecordFinding,
    RecordRepair,
    RuleCount,
)
from stook_client.models.values import Text
from stook_records import Loss, Record
from stook_records.records import Fate, Severity, Step
from stook_rules.results import GateName
from stook_runtime.http.paging import Window
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns
from stook_validator.reports import Reports

_ADVICE = "The record has no title. Add one."
EXAMPLES = [
    Loss("oai:example.edu:12", "rejected", "harvest_filter", "no-title", _ADVICE),
    Cause("rejected", "harvest_filter", "no-title", 17, _ADVICE),
    RecordFinding(
        "ingest.sch", "no-title", None, "error", _ADVICE, "/dc", 1, "oai:example.edu:12", "harvest"
    ),
    RecordRepair(
        "trim", ["spaces"], "-<date> 1910</date>\n+<date>1910</date>", "12", "harvest", None
    ),
    RuleCount("harvest", "ingest.sch", "no-title", "error", 17, 17, "oai:example.edu:12", _ADVICE),
    FieldCount("harvest", "dc_title", records=1183, missing=17, values=1240),
    Record("oai:example.edu:12", "<dc><date>1910</date></dc>"),
    CheckedRecordsRequest(gate="harvest", records=["oai:example.edu:12"]),
]


def routes(reports: Reports, repeats: UnchangedRuns) -> Router:
    router = Router()
    original = Depends(repeats.original)

    @router.get("/runs/{run}/losses")
    @needs("viewer")
    def list_losses(
        run: Annotated[str, original],
        window: Window,
        fate: Fate | None = None,
        step: Step | None = None,
        cause: Text | None = None,
        record: Text | None = None,
    ) -> Page[Loss]:
        """Every record that did not reach the indexer, with its fate and the reason."""
        return reports.losses(run, window, fate=fate, step=step, cause=cause, id=record)

    @router.get("/runs/{run}/checked")
    @needs("viewer")
    def get_checked_records(
        run: Annotated[str, original],
        gate: GateName,
        record: Annotated[list[Text], Query(max_length=20)],
    ) -> list[Record]:
        """Records as a gate's rules saw them: those that it stopped, fixed or had findings on."""
        return reports.checked_records(run, gate, record)

    @router.post("/runs/{run}/checked")
    @needs("viewer")
    def get_many_checked_records(
        run: Annotated[str, original], request: CheckedRecordsRequest
    ) -> list[Record]:
        """As the GET, for more ids. It answers 404 for an unknown run, and changes nothing."""
        reports.require_run(run)
        return reports.checked_records(run, request.gate, request.records)

    @router.get("/runs/{run}/causes")
    @needs("viewer")
    def get_commonest_causes(
        run: Annotated[str, original], limit: Annotated[int, Query(ge=1, le=1000)] = 10
    ) -> list[Cause]:
        return reports.causes(run, limit)

    @router.get("/runs/{run}/findings")
    @needs("viewer")
    def list_findings(
        run: Annotated[str, original],
        window: Window,
        record: Text | None = None,
        rule: Text | None = None,
        severity: Severity | None = None,
        gate: GateName | None = None,
    ) -> Page[RecordFinding]:
        return reports.findings(run, window, id=record, rule=rule, severity=severity, gate=gate)

    @router.get("/runs/{run}/rules")
    @needs("viewer")
    def count_findings_by_rule(run: Annotated[str, original]) -> list[RuleCount]:
        """The commonest first. These counts stay when the run's findings have been dropped."""
        return reports.rules(run)

    @router.get("/runs/{run}/fixes")
    @needs("viewer")
    def list_fixes(
        run: Annotated[str, original], window: Window, record: Text | None = None
    ) -> Page[RecordRepair]:
        """What each fix changed in each record."""
        return reports.repairs(run, window, id=record)

    @router.get("/runs/{run}/fields")
    @needs("viewer")
    def list_field_counts(run: Annotated[str, original], window: Window) -> Page[FieldCount]:
        return reports.fields(run, window)

    return router
