"""Adds and changes a source. The form is shown again after each action until it is saved."""

import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from fastapi import Response
from pydantic import TypeAdapter

from stook_client.client import Client
from stook_client.models.harvester.hub_files import HubFile
from stook_client.models.harvester.probes import OfferedSet
from stook_client.models.harvester.workbench import Preview, RuleFiles
from stook_console.web.auth import Editor, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.rendering import is_web_address, link
from stook_console.web.source_forms import (
    RULE_STEPS,
    FormValues,
    changes_between,
    values_in,
    values_sent,
)
from stook_fields.words import fold
from stook_records.errors import ConflictError, InvalidError

part = Part()

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".jsonl", ".ndjson")


@dataclass(frozen=True, slots=True)
class _Offer:
    """What a probe found. The form carries it along, so that the feed is asked only once."""

    sets: list[OfferedSet]
    records: int | None
    warnings: list[str]
    formats: list[str]


@dataclass(slots=True)
class _Draft:
    """A source as the form has it. `saved` has its file's values, and is empty for a new one."""

    name: str
    values: FormValues
    saved: FormValues
    version: str | None
    offered: _Offer | None = None
    preview: Preview | None = None
    error: str | None = None

    @property
    def changes(self) -> dict[str, object]:
        return changes_between(self.saved, self.values)


@part.get("/add")
def show_new(visitor: Editor, kind: Literal["", "xml", "table", "sources"] = "") -> Response:
    return _form(visitor, _Draft("", values_in({"harvest": {"kind": kind}}), {}, None))


@part.post("/add")
def work_on_new(visitor: Editor) -> Response:
    return _act(visitor, _Draft(visitor.text("name").strip(), values_sent(visitor), {}, None))


@part.get("/sources/{name}/settings")
def show_settings(name: str, visitor: Editor) -> Response:
    if visitor.client.harvester.source(name).error:
        return visitor.go(link("sources", name, "file"))
    file = visitor.client.harvester.hub.source_settings(name)
    values = values_in(file.settings)
    return _form(visitor, _Draft(name, values, values, file.version))


@part.post("/sources/{name}/settings")
def work_on_settings(name: str, visitor: Editor) -> Response:
    saved = values_in(visitor.client.harvester.hub.source_settings(name).settings)
    return _act(visitor, _Draft(name, values_sent(visitor), saved, visitor.text("version")))


@part.get("/sources/{name}/file")
def show_file(name: str, visitor: Editor) -> Response:
    error = visitor.client.harvester.source(name).error
    file = visitor.client.harvester.hub.file(f"sources/{name}.toml")
    return visitor.page("source-file.html", name=name, file=file, error=error)


@part.post("/sources/{name}/file")
def save_file(name: str, visitor: Editor) -> Response:
    file = HubFile(f"sources/{name}.toml", visitor.text("text"), visitor.text("version"))
    try:
        visitor.client.harvester.hub.write_file(file.path, file.text, file.version)
    except (InvalidError, ConflictError) as error:
        return visitor.page("source-file.html", name=name, file=file, error=str(error))
    return visitor.go(link("sources", name), "The settings are saved.")


def _act(visitor: Visitor, draft: _Draft) -> Response:
    client, action = visitor.client, visitor.text("action")
    with suppress(ValueError):
        draft.offered = TypeAdapter(_Offer).validate_json(visitor.text("offered"))
    try:
        if action == "probe":
            _probe(client, draft)
        elif action == "upload":
            _upload(visitor, draft)
        elif not draft.name:
            raise InvalidError("Give the source a name.")
        if action == "save":
            client.harvester.hub.change_source_settings(draft.name, draft.changes, draft.version)
            if draft.version:
                return visitor.go(link("sources", draft.name), "The source is saved.")
            news = "The source is saved. Next, say where each of DPLA's fields comes from."
            return visitor.go(link("sources", draft.name, "crosswalk"), news)
        if action != "probe":
            draft.preview = client.harvester.workbench.preview(draft.name, draft.changes)
    except (InvalidError, ConflictError) as error:
        draft.error = str(error)
    return _form(visitor, draft)


def _probe(client: Client, draft: _Draft) -> None:
    if not is_web_address(url := str(draft.values.get("harvest.url"))):
        raise InvalidError("Give the feed's address, starting with https:// or http://.")
    found = client.harvester.probe(url, sizes=20)
    suggested = values_in(tomllib.loads(found.source_file))
    draft.values = suggested | {key: value for key, value in draft.values.items() if value}
    draft.values["harvest.url"] = found.url
    formats = [each.prefix for each in found.formats]
    draft.offered = _Offer(found.sets, found.records, found.warnings, formats)
    draft.name = draft.name or _name_from(found.organization or "")


def _upload(visitor: Visitor, draft: _Draft) -> None:
    file = visitor.file("file")
    name = file.filename or ""
    path = visitor.client.harvester.hub.add_data(name, file.file).path
    if not draft.values["harvest.kind"]:
        kind = "table" if name.lower().removesuffix(".gz").endswith(_TABLES) else "xml"
        draft.values = values_in({"harvest": {"kind": kind}})
    draft.values["harvest.path"] = path
    draft.name = draft.name or _name_from(name.partition(".")[0])


def _name_from(text: str) -> str:
    return "-".join(re.findall("[a-z0-9]+", fold(text))[:4]) or "new-source"


def _form(visitor: Visitor, draft: _Draft) -> Response:
    client = visitor.client
    try:
        rules = client.harvester.workbench.rule_files(draft.name if draft.version else None)
    except InvalidError as error:
        rules, draft.error = RuleFiles({}, [], [], None), draft.error or str(error)
    is_derived = draft.values["harvest.kind"] == "sources"
    return visitor.page(
        "source-form.html",
        draft=draft,
        rules=rules,
        rule_steps=RULE_STEPS,
        others=[each.source for each in client.harvester.sources()] if is_derived else [],
    )
