"""Lets an editor change a rule and see its effect on a real record."""

import posixpath
from dataclasses import dataclass
from html import escape
from pathlib import Path

from fastapi import Response

from stook_client.models.harvester.workbench import RuleFiles
from stook_client.models.tasks import Task
from stook_console.web.auth import Editor, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.rendering import link
from stook_console.web.source_forms import RULE_STEPS
from stook_console.web.xml_view import stages_of
from stook_records.errors import ConflictError, InvalidError, NotFoundError

part = Part()

_ENDINGS = dict.fromkeys(RULE_STEPS, "sch") | {"transform": "xsl", "mapping": "json"}
_MARK = "\ufeff"


@dataclass(slots=True)
class _Workbench:
    """`version` is that of the hub's file, or None for a rule that is kept elsewhere."""

    source: str
    rules: RuleFiles
    path: str
    record: str
    text: str = ""
    version: str | None = None

    @property
    def hub_path(self) -> str:
        return posixpath.normpath(f"{self.rules.in_hub}/{self.path}")

    @property
    def edits(self) -> dict[str, str]:
        return {self.path: self.text} if self.path else {}


@part.get("/sources/{source}/workbench")
def show_workbench(source: str, visitor: Editor, file: str = "", record: str = "") -> Response:
    client = visitor.client
    rules = client.harvester.workbench.rule_files(source)
    bench = _Workbench(source, rules, file or next(iter(rules.used), ""), record)
    if bench.path and rules.in_hub:
        saved = client.harvester.hub.file(bench.hub_path)
        bench.text, bench.version = saved.text.removeprefix(_MARK), saved.version
    elif bench.path:
        bench.text = client.harvester.workbench.rule_text(source, bench.path).text
    return _show(visitor, bench)


@part.post("/sources/{source}/workbench")
def work(source: str, visitor: Editor) -> Response:
    client, action = visitor.client, visitor.text("action")
    path, record, text = (visitor.text(name) for name in ("file", "record", "text"))
    rules = client.harvester.workbench.rule_files(source)
    bench = _Workbench(source, rules, path, record, text, visitor.text("version") or None)
    try:
        if action in ("save", "replay"):
            return _save(visitor, bench, replay=action == "replay")
        workbench = client.harvester.workbench
        if action == "impacts":
            return _show(visitor, bench, workbench.start_impact(source, edits=bench.edits).task)
        if action == "tests":
            return _show(visitor, bench, workbench.start_tests(source, bench.edits).task)
    except (InvalidError, ConflictError) as error:
        return _show(visitor, bench, error=str(error))
    return _show(visitor, bench)


@part.post("/sources/{source}/workbench/new")
def add_rule(source: str, visitor: Editor) -> Response:
    client, step = visitor.client, visitor.text("step")
    rules = client.harvester.workbench.rule_files(source)
    if step not in (*_ENDINGS, "crosswalk") or not rules.in_hub:
        raise InvalidError("A rule can be added here only if the source's rules are in the hub.")
    if step == "crosswalk":
        return _add_crosswalk(visitor, source)
    ending, paths = _ENDINGS[step], rules.steps.get(step, [])
    name = f"{source}-{step.replace('_', '-')}{f'-{len(paths) + 1}' * bool(paths)}.{ending}"
    bench = _Workbench(source, rules, f"rules/{name}", visitor.text("record"))
    starter = Path(__file__).parents[1] / "starters" / f"new.{ending}"
    organization = escape(client.harvester.source(source).organization or "")
    text = starter.read_text("utf-8").replace("ORGANIZATION", organization)
    client.harvester.hub.write_file(bench.hub_path, text, None)
    version = client.harvester.hub.source_settings(source).version
    changes = {"rules": {step: bench.path if step == "mapping" else [*paths, bench.path]}}
    client.harvester.hub.change_source_settings(source, changes, version)
    here = link("sources", source, "workbench")
    return visitor.go(
        here, f"{bench.path} is now a rule of {source}.", file=bench.path, record=bench.record
    )


def _add_crosswalk(visitor: Visitor, source: str) -> Response:
    harvester = visitor.client.harvester
    harvester.crosswalks.save(source, harvester.crosswalks.suggest(source).review.text)
    path = harvester.workbench.rule_files(source).steps["transform"][0]
    news = f"{path} is now a rule of {source}. Stook suggested it from the source's records."
    here = link("sources", source, "workbench")
    return visitor.go(here, news, file=path, record=visitor.text("record"))


def _save(visitor: Visitor, bench: _Workbench, replay: bool) -> Response:
    client = visitor.client
    client.harvester.workbench.try_record(bench.source, xml="<probe/>", edits=bench.edits)
    # Excel needs the mark to read a table as UTF-8, and a browser's text box does not keep it.
    is_table = bench.path.lower().endswith(".csv")
    has_mark = is_table and client.harvester.hub.file(bench.hub_path).text.startswith(_MARK)
    client.harvester.hub.write_file(bench.hub_path, _MARK * has_mark + bench.text, bench.version)
    if replay:
        run = client.harvester.start_replay(bench.source)
        return visitor.go(link("runs", run.run), f"{bench.path} is saved.")
    here = link("sources", bench.source, "workbench")
    return visitor.go(here, f"{bench.path} is saved.", file=bench.path, record=bench.record)


def _show(
    visitor: Visitor, bench: _Workbench, task: Task | None = None, error: str | None = None
) -> Response:
    tried, mistake = None, None
    try:
        workbench = visitor.client.harvester.workbench
        tried = workbench.try_record(bench.source, bench.record or None, edits=bench.edits)
    except (InvalidError, NotFoundError) as refusal:
        mistake = str(refusal)
    return visitor.page(
        "workbench.html",
        bench=bench,
        tried=tried,
        stages=stages_of(tried) if tried else [],
        mistake=mistake,
        task=task,
        error=error if not error or error != mistake else "Correct the mistake below first.",
        rule_steps=[e for e in _ENDINGS if e != "mapping" or e not in bench.rules.steps],
    )
