"""What needs attention, and every source."""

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

part = Part()


@part.get("/")
def show_home(visitor: Viewer) -> Response:
    api = visitor.api
    trends = defaultdict(list)
    for run in reversed(api.get("harvester", "runs", limit=500)["items"]):
        if run["status"] == "done" and not run["limit"]:
            trends[run["source"]].append(run["published"])
    return visitor.page(
        "home.html",
        standings=sorted(standings(api), key=lambda each: each.organization.casefold()),
        trends=trends,
        feeds={name: api.get("oai-provider", "feeds", name) for name in ("dev", "prod")},
        visits=api.get("oai-provider", "visits", feed="prod", limit=1)["items"],
    )
