"""Shows a run: its progress, where its records went and why, and its reports."""

import tempfile
from contextlib import ExitStack
from functools import partial
from typing import Literal

from fastapi import Response
from starlette.background import BackgroundTask

from stook_client.models.indexer.search import Scope
from stook_client.reports.losses import STEPS, count_steps, losses_at
from stook_client.reports.run_report import ReportKind, make_report
from stook_client.services.indexer import select
from stook_console.web.auth import Editor, Viewer
from stook_console.web.choices import GATES, one_of
from stook_console.web.page_routes import Part
from stook_console.web.rendering import download, link
from stook_records.limits import MIB
from stook_records.records import Fate, Step
from stook_runtime.files.spreadsheets import write_sheet

part = Part()

_PAGE = 50
_FIRST = 10


@part.get("/runs/{run}")
def show_run(run: str, visitor: Viewer) -> Response:
    client = visitor.client
    status = client.harvester.run(run)
    causes = client.validator.causes(run, limit=1000)
    is_summed_up = status.status == "done" and not status.expired
    return visitor.page(
        "run.html",
        run=status,
        gates=list(count_steps(status, causes)),
        causes=causes,
        rules=client.validator.rule_counts(run),
        crosswalks=client.transformer.crosswalk_summary(run) if is_summed_up else None,
        warnings=client.harvester.warnings(run).first(_FIRST),
    )


@part.post("/runs/{run}/stop")
def stop_run(run: str, visitor: Editor) -> Response:
    visitor.client.harvester.stop_run(run)
    return visitor.go(link("runs", run))


@part.post("/runs/{run}/notes")
def add_note(run: str, visitor: Editor) -> Response:
    visitor.client.harvester.add_run_note(run, visitor.text("text"))
    return visitor.go(link("runs", run), "The note is added.")


@part.get("/runs/{run}/records")
def show_losses(
    run: str,
    visitor: Viewer,
    step: Step | None = None,
    fate: Fate | None = None,
    cause: str | None = None,
    cursor: str | None = None,
) -> Response:
    client, only = visitor.client, {"step": step, "fate": fate, "cause": cause}
    status = client.harvester.run(run)
    losses = losses_at(client, run, step, fate, cause).page(_PAGE, cursor)
    return visitor.page("losses.html", run=status, losses=losses, only=only)


@part.get("/runs/{run}/reached/{step}")
def show_reached(run: str, step: Step, visitor: Viewer) -> Response:
    client = visitor.client
    status = client.harvester.run(run)
    gates = list(count_steps(status, client.validator.causes(run, limit=1000)))
    gates = gates[STEPS.index(step) :]
    losses = {
        (gate.step, fate): losses_at(client, run, gate.step, fate).first(_FIRST)
        for gate in gates
        for fate in gate.lost
    }
    is_indexed = status.status == "done" and status.published
    published = (
        client.indexer.search(select(Scope(run=run)), limit=_FIRST).items if is_indexed else []
    )
    return visitor.page("reached.html", run=status, gates=gates, losses=losses, published=published)


@part.get("/runs/{run}/findings")
def show_findings(
    run: str,
    visitor: Viewer,
    rule: str | None = None,
    gate: str | None = None,
    cursor: str | None = None,
) -> Response:
    client, only = visitor.client, {"rule": rule, "gate": gate}
    chosen = None if gate is None else one_of(GATES, gate, "gate")
    findings = client.validator.findings(run, rule=rule, gate=chosen).page(_PAGE, cursor)
    return visitor.page(
        "findings.html", run=client.harvester.run(run), findings=findings, only=only
    )


@part.get("/runs/{run}/reports/{kind}.{form}")
def download_report(
    run: str, kind: ReportKind, form: Literal["csv", "xlsx"], visitor: Viewer
) -> Response:
    source = visitor.client.harvester.run(run).source
    report = make_report(visitor.client, source, kind, run)
    with ExitStack() as stack:
        file = stack.enter_context(tempfile.TemporaryFile())
        write_sheet(file, form, report.columns, report.rows)
        file.seek(0)
        closing = BackgroundTask(stack.pop_all().close)
    return download(f"{source}-{kind}.{form}", iter(partial(file.read, MIB), b""), closing)
