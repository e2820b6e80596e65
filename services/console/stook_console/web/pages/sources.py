"""A source, what can be done with it, and the lineage of all."""

import base64
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from stook_console.web.listings import excerpt, listing
from stook_console.web.parts import Part
from stook_console.web.rendering import STEPS, is_web_address, link
from stook_console.web.visitors import SESSION_COOKIE, STRANGERS_BYTES, Admin, Anyone, Editor, Viewer, Visitor
from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError
from stook_records.limits import MIB, RECORD_BYTES
from stook_records.wording import count
from stook_runtime.client import Api, Json
from stook_runtime.sheets import write_sheet
from stook_console.web.standings import standings
from stook_console.web.charts import layers

part = Part()

_RUNS = 20
_COLUMN, _ROW = 230, 52


@part.get("/sources/{name}")
def show_source(name: str, visitor: Viewer, cursor: str | None = None) -> Response:
    api = visitor.api
    [standing] = standings(api, name)
    runs = api.get("harvester", "runs", source=name, limit=_RUNS, cursor=cursor)
    charted = [
        run | {"findings": sum(e["findings"] for e in api.get("validator", "runs", run["run"], "rules"))}
        for run in reversed(runs["items"])
        if run["status"] != "running" and run["harvested"] and not run["limit"]
    ]
    graph = _graph(api, None if standing.source["error"] else name)
    return visitor.page("source.html", standing=standing, runs=runs, charted=charted, **graph)


@part.post("/sources/{name}/runs")
def start_run(name: str, visitor: Editor) -> Response:
    api, action = visitor.api, visitor.text("action")
    if action == "downstream":
        run = api.post("harvester", "sources", name, "downstream-runs")[0]
    elif action == "replay":
        run = api.post("harvester", "sources", name, "replays")
    else:
        run = api.post("harvester", "sources", name, "runs", full=action == "full")
    return visitor.go(link("runs", run["run"]))


@part.get("/lineage")
def show_lineage(visitor: Viewer) -> Response:
    return visitor.page("lineage.html", **_graph(visitor.api, None))


def _graph(api: Api, source: str | None) -> Json:
    found = api.get("harvester", "lineage", source=source)
    edges = [(each["input"], each["source"]) for each in found["edges"]]
    return {"edges": edges, "nodes": layers(edges, _COLUMN, _ROW)}
