"""Editing a rule beside a real record."""

import posixpath
from dataclasses import dataclass
from pathlib import Path

from fastapi import Response

from stook_client.http import Json
from stook_console.web.auth import Editor, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.rendering import link
from stook_console.web.source_forms import RULE_STEPS
from stook_console.web.xml_view import stages_of
from stook_records.errors import ConflictError, InvalidError, NotFoundError

part = Part()

_ENDINGS = dict.fromkeys(RULE_STEPS, "sch") | {"transform": "xsl", "mapping": "json"}


@dataclass(slots=True)
class _Bench:
    """`version` is that of the hub's file, or None for a rule that is kept elsewhere."""

    source: str
    rules: Json
    path: str
    record: str
    text: str = ""
    version: str | None = None

    @property
    def hub_path(self) -> list[str]:
        return posixpath.normpath(f"{self.rules['in_hub']}/{self.path}").split("/")

    @property
    def edits(self) -> Json:
        return {self.path: self.text} if self.path else {}


@part.get("/sources/{source}/workbench")
def show_workbench(source: str, visitor: Editor, file: str = "", record: str = "") -> Response:
    api = visitor.api
    rules = api.get("harvester", "rules", source=source)
    bench = _Bench(source, rules, file or next(iter(rules["used"]), ""), record)
    if bench.path and rules["in_hub"]:
        saved = api.get("harvester", "hub", "files", *bench.hub_path)
        bench.text, bench.version = saved["text"].removeprefix("\ufeff"), saved["version"]
    elif bench.path:
        bench.text = api.get("harvester", "sources", source, "rule", path=bench.path)["text"]
    return _show(visitor, bench)


@part.post("/sources/{source}/workbench")
def work(source: str, visitor: Editor) -> Response:
    api, action = visitor.api, visitor.text("action")
    path, record, text = (visitor.text(name) for name in ("file", "record", "text"))
    rules = api.get("harvester", "rules", source=source)
    bench = _Bench(source, rules, path, record, text, visitor.text("version") or None)
    try:
        if action in ("save", "replay"):
            return _save(visitor, bench, replay=action == "replay")
        if action in ("impacts", "tests"):
            task = api.post("harvester", action, source=source, edits=bench.edits)
            return _show(visitor, bench, task=task)
    except (InvalidError, ConflictError) as error:
        return _show(visitor, bench, error=str(error))
    return _show(visitor, bench)


@part.post("/sources/{source}/workbench/new")
def add_rule(source: str, visitor: Editor) -> Response:
    api, step = visitor.api, visitor.text("step")
    rules = api.get("harvester", "rules", source=source)
    if step not in _ENDINGS or not rules["in_hub"]:
        raise InvalidError("A rule can be added here only if the source's rules are in the hub.")
    ending, paths = _ENDINGS[step], rules["steps"].get(step, [])
    name = f"{source}-{step.replace('_', '-')}{f'-{len(paths) + 1}' * bool(paths)}.{ending}"
    bench = _Bench(source, rules, f"rules/{name}", visitor.text("record"))
    starter = Path(__file__).parents[1] / "starters" / f"new.{ending}"
    api.put(
        "harvester", "hub", "files", *bench.hub_path, text=starter.read_text("utf-8"), version=None
    )
    version = api.get("harvester", "hub", "sources", source)["version"]
    changes = {"rules": {step: bench.path if step == "mapping" else [*paths, bench.path]}}
    api.patch("harvester", "hub", "sources", source, changes=changes, version=version)
    here = link("sources", source, "workbench")
    return visitor.go(
        here, f"{bench.path} is now a rule of {source}.", file=bench.path, record=bench.record
    )


def _save(visitor: Visitor, bench: _Bench, replay: bool) -> Response:
    api = visitor.api
    api.post("harvester", "sources", bench.source, "tries", xml="<probe/>", edits=bench.edits)
    api.put("harvester", "hub", "files", *bench.hub_path, text=bench.text, version=bench.version)
    if replay:
        run = api.post("harvester", "sources", bench.source, "replays")
        return visitor.go(link("runs", run["run"]), f"{bench.path} is saved.")
    here = link("sources", bench.source, "workbench")
    return visitor.go(here, f"{bench.path} is saved.", file=bench.path, record=bench.record)


def _show(
    visitor: Visitor, bench: _Bench, task: Json | None = None, error: str | None = None
) -> Response:
    tried, mistake = None, None
    try:
        asked = {"record": bench.record or None, "edits": bench.edits}
        tried = visitor.api.post("harvester", "sources", bench.source, "tries", **asked)
    except (InvalidError, NotFoundError) as refusal:
        mistake = str(refusal)
    return visitor.page(
        "workbench.html",
        bench=bench,
        tried=tried,
        stages=stages_of(tried) if tried else [],
        mistake=mistake,
        task=task,
        error=error if not error or error != mistake else "Mend the mistake below first.",
        rule_steps=[e for e in _ENDINGS if e != "mapping" or e not in bench.rules["steps"]],
    )
