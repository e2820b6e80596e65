"""A run: its progress, where its records went and why, and its reports."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import Literal, get_args

from fastapi import Response
from starlette.background import BackgroundTask

from stook_client.http import Api, Json
from stook_console.web.auth import Editor, Viewer
from stook_console.web.page_routes import Part
from stook_console.web.rendering import download, link
from stook_records.limits import MIB
from stook_records.records import Fate, Step
from stook_runtime.files.spreadsheets import write_sheet
from stook_runtime.reports import Kind, make_report

part = Part()

_ORDER: tuple[Step, ...] = get_args(Step)
_FATES = {"duplicate": "duplicates", "rejected": "rejected", "failed": "failed"}
_PAGE = 50
_FIRST = 10


@dataclass(frozen=True, slots=True)
class _Gate:
    """How many records reached a step, and how many it lost, by fate."""

    step: Step
    reached: int
    lost: dict[str, int]


@part.get("/runs/{run}")
def show_run(run: str, visitor: Viewer) -> Response:
    api = visitor.api
    status = api.get("harvester", "runs", run)
    causes = api.get("validator", "runs", run, "causes", limit=1000)
    return visitor.page(
        "run.html",
        run=status,
        gates=list(_gates(status, causes)),
        causes=causes,
        rules=api.get("validator", "runs", run, "rules"),
        warnings=api.get("harvester", "runs", run, "warnings", limit=10)["items"],
    )


@part.post("/runs/{run}/stop")
def stop_run(run: str, visitor: Editor) -> Response:
    visitor.api.post("harvester", "runs", run, "stop")
    return visitor.go(link("runs", run))


@part.post("/runs/{run}/notes")
def add_note(run: str, visitor: Editor) -> Response:
    visitor.api.post("harvester", "runs", run, "notes", text=visitor.text("text"))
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
    api, page = visitor.api, {"cursor": cursor, "limit": _PAGE}
    only = {"step": step, "fate": fate, "cause": cause}
    status = api.get("harvester", "runs", run)
    losses = _losses(api, run, step, fate=fate, cause=cause, **page)
    return visitor.page("losses.html", run=status, losses=losses, only=only)


@part.get("/runs/{run}/reached/{step}")
def show_reached(run: str, step: Step, visitor: Viewer) -> Response:
    api = visitor.api
    status = api.get("harvester", "runs", run)
    gates = list(_gates(status, api.get("validator", "runs", run, "causes", limit=1000)))
    gates = gates[_ORDER.index(step) :]
    losses = {
        (gate.step, fate): _losses(api, run, gate.step, fate=fate, limit=_FIRST)["items"]
        for gate in gates
        for fate in gate.lost
    }
    is_indexed = status["status"] == "done" and status["published"]
    published = api.get("indexer", "search", run=run, limit=_FIRST)["items"] if is_indexed else []
    return visitor.page("reached.html", run=status, gates=gates, losses=losses, published=published)


@part.get("/runs/{run}/findings")
def show_findings(
    run: str,
    visitor: Viewer,
    rule: str | None = None,
    gate: str | None = None,
    cursor: str | None = None,
) -> Response:
    api, only = visitor.api, {"rule": rule, "gate": gate}
    findings = api.get("validator", "runs", run, "findings", **only, cursor=cursor, limit=_PAGE)
    return visitor.page(
        "findings.html", run=api.get("harvester", "runs", run), findings=findings, only=only
    )


@part.get("/runs/{run}/reports/{kind}.{form}")
def download_report(
    run: str, kind: Kind, form: Literal["csv", "xlsx"], visitor: Viewer
) -> Response:
    source = visitor.api.get("harvester", "runs", run)["source"]
    report = make_report(visitor.api, source, kind, run)
    with ExitStack() as stack:
        file = stack.enter_context(tempfile.TemporaryFile())
        write_sheet(file, form, report.columns, report.rows)
        file.seek(0)
        closing = BackgroundTask(stack.pop_all().close)
    return download(f"{source}-{kind}.{form}", iter(partial(file.read, MIB), b""), closing)


def _losses(api: Api, run: str, step: Step | None, **query: object) -> Json:
    service = "indexer" if step == "index" else "validator"
    page: Json = api.get(service, "runs", run, "losses", step=step, **query)
    return page


def _gates(run: Json, causes: Sequence[Json]) -> Iterator[_Gate]:
    """The validator knows each loss but the indexer's, so those are what is left of the totals."""
    lost: dict[str, Counter[str]] = {step: Counter() for step in _ORDER}
    for each in causes:
        lost[each["step"]][each["fate"]] += each["records"]
    if run["status"] == "done":
        totals = Counter({fate: run[key] for fate, key in _FATES.items()})
        lost["index"] = totals - sum(lost.values(), Counter())
    reached = run["harvested"]
    for step in _ORDER:
        yield _Gate(step, reached, lost[step])
        reached -= lost[step].total()
