"""Renders templates, and defines the functions that they call. All values are escaped."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from fastapi import Response
from fastapi.responses import StreamingResponse
from starlette.background import BackgroundTask

from stook_client.as_json import as_json, timestamp
from stook_client.task_results import task_result, task_source
from stook_console.web import charts, crosswalk_choices
from stook_console.web.demo_pictures import thumbnail_src
from stook_console.web.xml_view import stages_of
from stook_fields import syntax
from stook_records.wording import count

if TYPE_CHECKING:
    from jinja2 import Environment

STEPS = {
    "harvest": "Harvest",
    "harvest_fixes": "Fixes before the transform",
    "harvest_filter": "First check",
    "harvest_report": "First report",
    "transform": "Transform",
    "transform_fixes": "Fixes after the transform",
    "transform_filter": "Second check",
    "transform_report": "Second report",
    "index": "Index",
    "formats": "Further formats",
    "mapping": "Field mapping",
}

_STATUSES = {"unpublished": "withdrawn"}  # The button says "Withdraw".
_WEB_ADDRESS = re.compile(r"https?://[^\s<>\"]+", re.IGNORECASE)
_SPANS = [(86400, "day"), (3600, "hour"), (60, "minute")]


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def download(name: str, parts: Iterator[bytes], then: BackgroundTask | None = None) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return StreamingResponse(parts, 200, headers, "application/octet-stream", then)


def link(*path: str, **query: object) -> str:
    """Returns an address on this site. Empty values are left out of its query."""
    given = urlencode({name: value for name, value in query.items() if value}, doseq=True)
    return f"/{'/'.join(quote(part, safe='') for part in path)}{'?' * bool(given)}{given}"


def in_words(name: str) -> str:
    """Returns the pages' wording for a status or a kind of task."""
    return _STATUSES.get(name, name).replace("-", " ")


def is_web_address(text: object) -> bool:
    return isinstance(text, str) and bool(_WEB_ADDRESS.fullmatch(text))


def _fits(path: str, step: str) -> bool:
    endings = (".xsl", ".xslt", ".json") if step == "transform" else (".sch", ".xsd")
    return path.endswith((*endings, ".toml", ".py"))


def _ago(moment: datetime) -> str:
    seconds = (datetime.now(UTC) - moment).total_seconds()
    for length, name in _SPANS:
        if abs(seconds) >= length:
            span = count(int(abs(seconds) // length), name)
            return f"{span} ago" if seconds > 0 else f"in {span}"
    return "just now" if seconds > -1 else "in a moment"


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined  # Most commands show no page.

    loader = PackageLoader("stook_console.web")
    environment = Environment(
        loader=loader,
        undefined=StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"link": link, "count": count, "charts": charts, "STEPS": STEPS}
    environment.globals |= {"stages_of": stages_of, "quote": syntax.quote}
    environment.globals |= {"choices": crosswalk_choices}
    environment.filters |= {"number": "{:,}".format, "ago": _ago, "in_words": in_words}
    environment.filters |= {"timestamp": timestamp, "as_json": as_json}
    environment.filters |= {"thumbnail_src": thumbnail_src}
    environment.filters |= {"task_result": task_result, "task_source": task_source}
    environment.tests |= {"web_address": is_web_address, "fits": _fits}
    return environment
