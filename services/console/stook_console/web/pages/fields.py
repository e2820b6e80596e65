"""Each field's coverage, its values, and likely variants."""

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
from stook_console.web.scopes import Scope

part = Part()


class FieldPage(Scope):
    field: str
    order: Literal["count", "value"] = "count"
    contains: str = ""
    cursor: str = ""


@part.get("/fields")
def show_fields(visitor: Viewer, scope: Annotated[Scope, Query()]) -> Response:
    api = visitor.api
    if not (resolved := scope.resolve(api)):
        return visitor.page("indexing.html", source=scope.source)
    sources = list(api.each("harvester", "sources"))
    return visitor.page("fields.html", scope=scope, sources=sources, analysis=api.get("indexer", "fields", **resolved))


@part.get("/fields/values")
def show_values(visitor: Viewer, scope: Annotated[FieldPage, Query()]) -> Response:
    api = visitor.api
    if not (resolved := scope.resolve(api)):
        return visitor.page("indexing.html", source=scope.source)
    page = {"order": scope.order, "contains": scope.contains, "cursor": scope.cursor or None}
    analysis = api.get("indexer", "fields", **resolved)
    return visitor.page(
        "values.html",
        scope=scope,
        total=analysis["records"],
        figures=next((each for each in analysis["fields"] if each["field"] == scope.field), None),
        values=api.get("indexer", "fields", "values", field=scope.field, **page, **resolved),
        variants=api.get("indexer", "fields", "variants", field=scope.field, limit=20, **resolved),
    )
