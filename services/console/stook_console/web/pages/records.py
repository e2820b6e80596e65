"""Shows one record, with its stages side by side."""

from fastapi import Response

from stook_client.reports.record_history import record_history
from stook_console.web.auth import Viewer
from stook_console.web.page_routes import Part
from stook_console.web.xml_view import listing

part = Part()


@part.get("/sources/{source}/record")
def show_record(source: str, visitor: Viewer, record: str, run: str | None = None) -> Response:
    history = record_history(visitor.client, source, record, run)
    stages = history.stages
    # The first stage is compared with the last, and each later one with the one before it.
    others = [stages[-1], *stages[:-1]] if stages[1:] else [None] * len(stages)
    shown = [
        (stage, listing(stage.xml, stage.findings, other.xml if other else None))
        for stage, other in zip(stages, others, strict=True)
    ]
    findings = [finding for stage in stages for finding in stage.findings]
    rule_file = min(findings, key=lambda each: each.severity != "error").file if findings else ""
    return visitor.page("record.html", history=history, stages=shown, rule_file=rule_file)
