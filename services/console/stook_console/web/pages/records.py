"""One record, with its stages side by side."""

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
from stook_console.histories import history_of

part = Part()


@part.get("/sources/{source}/record")
def show_record(source: str, visitor: Viewer, record: str, run: str | None = None) -> Response:
    history = history_of(visitor.api, source, record, run)
    stages = history.stages
    # The first stage shows what the last has dropped, and each later one what it has brought.
    others = [stages[-1], *stages[:-1]] if stages[1:] else [None] * len(stages)
    shown = [
        (stage, listing(stage.xml, stage.findings, other.xml if other else None))
        for stage, other in zip(stages, others, strict=True)
    ]
    findings = [finding for stage in stages for finding in stage.findings]
    culprit = min(findings, key=lambda each: each["severity"] != "error")["file"] if findings else ""
    return visitor.page("record.html", history=history, stages=shown, culprit=culprit)
