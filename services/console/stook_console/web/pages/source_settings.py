"""Adding a source, and changing one. The form is sent back to itself until it is saved."""

import json
import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from fastapi import Response

from stook_client.http import Api, Json
from stook_console.web.auth import Editor, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.rendering import is_web_address, link
from stook_console.web.source_forms import RULE_STEPS, changes_between, values_in, values_sent
from stook_fields.words import fold
from stook_records.errors import ConflictError, InvalidError

part = Part()

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".jsonl", ".ndjson")


@dataclass(slots=True)
class _Draft:
    """`saved` has the values of the file, of which a new source has none."""

    name: str
    values: Json
    saved: Json
    version: str | None
    offered: Json = field(default_factory=dict)
    preview: Json | None = None
    error: str | None = None

    @property
    def changes(self) -> Json:
        return changes_between(self.saved, self.values)


@part.get("/add")
def show_new(visitor: Editor, kind: Literal["", "xml", "table", "sources"] = "") -> Response:
    return _form(visitor, _Draft("", values_in({"harvest": {"kind": kind}}), {}, None))


@part.post("/add")
def work_on_new(visitor: Editor) -> Response:
    return _act(visitor, _Draft(visitor.text("name").strip(), values_sent(visitor), {}, None))


@part.get("/sources/{name}/settings")
def show_settings(name: str, visitor: Editor) -> Response:
    if visitor.api.get("harvester", "sources", name)["error"]:
        return visitor.go(link("sources", name, "file"))
    file = visitor.api.get("harvester", "hub", "sources", name)
    values = values_in(file["settings"])
    return _form(visitor, _Draft(name, values, values, file["version"]))


@part.post("/sources/{name}/settings")
def work_on_settings(name: str, visitor: Editor) -> Response:
    saved = values_in(visitor.api.get("harvester", "hub", "sources", name)["settings"])
    return _act(visitor, _Draft(name, values_sent(visitor), saved, visitor.text("version")))


@part.get("/sources/{name}/file")
def show_file(name: str, visitor: Editor) -> Response:
    error = visitor.api.get("harvester", "sources", name)["error"]
    file = visitor.api.get("harvester", "hub", "files", "sources", f"{name}.toml")
    return visitor.page("source-file.html", name=name, file=file, error=error)


@part.post("/sources/{name}/file")
def save_file(name: str, visitor: Editor) -> Response:
    file = {key: visitor.text(key) for key in ("text", "version")}
    try:
        visitor.api.put(
            "harvester", "hub", "files", "sources", f"{name}.toml", content=None, **file
        )
    except (InvalidError, ConflictError) as error:
        return visitor.page("source-file.html", name=name, file=file, error=str(error))
    return visitor.go(link("sources", name), "The settings are saved.")


def _act(visitor: Visitor, draft: _Draft) -> Response:
    api, action = visitor.api, visitor.text("action")
    with suppress(ValueError):
        draft.offered = dict(json.loads(visitor.text("offered")))
    try:
        if action == "probe":
            _probe(api, draft)
        elif action == "upload":
            _upload(visitor, draft)
        elif not draft.name:
            raise InvalidError("Give the source a name.")
        if action == "save":
            api.patch(
                "harvester",
                "hub",
                "sources",
                draft.name,
                changes=draft.changes,
                version=draft.version,
            )
            return visitor.go(link("sources", draft.name), "The source is saved.")
        if action != "probe":
            draft.preview = api.post(
                "harvester", "sources", draft.name, "previews", changes=draft.changes
            )
    except (InvalidError, ConflictError) as error:
        draft.error = str(error)
    return _form(visitor, draft)


def _probe(api: Api, draft: _Draft) -> None:
    if not is_web_address(url := draft.values.get("harvest.url")):
        raise InvalidError("Give the feed's address, starting with https:// or http://.")
    found = api.post("harvester", "probes", url=url, sizes=20)
    suggested = values_in(tomllib.loads(found["source_file"]))
    draft.values = suggested | {key: value for key, value in draft.values.items() if value}
    draft.values["harvest.url"] = found["url"]
    draft.offered = {key: found[key] for key in ("sets", "records", "warnings")}
    draft.offered["formats"] = [each["prefix"] for each in found["formats"]]
    draft.name = draft.name or _name_from(found["identify"]["name"])


def _upload(visitor: Visitor, draft: _Draft) -> None:
    file = visitor.file("file")
    name, upload = file.filename or "", visitor.api.upload("harvester", file.file)
    path = visitor.api.post("harvester", "hub", "data", name=name, upload=upload)["path"]
    if not draft.values["harvest.kind"]:
        kind = "table" if name.lower().removesuffix(".gz").endswith(_TABLES) else "xml"
        draft.values = values_in({"harvest": {"kind": kind}})
    draft.values["harvest.path"] = path
    draft.name = draft.name or _name_from(name.partition(".")[0])


def _name_from(text: str) -> str:
    return "-".join(re.findall("[a-z0-9]+", fold(text))[:4]) or "new-source"


def _form(visitor: Visitor, draft: _Draft) -> Response:
    api = visitor.api
    try:
        rules = api.get("harvester", "rules", source=draft.name if draft.version else None)
    except InvalidError as error:
        rules, draft.error = {"steps": {}, "available": []}, draft.error or str(error)
    is_derived = draft.values["harvest.kind"] == "sources"
    return visitor.page(
        "source-form.html",
        draft=draft,
        rules=rules,
        rule_steps=RULE_STEPS,
        others=[each["source"] for each in api.each("harvester", "sources")] if is_derived else [],
    )
