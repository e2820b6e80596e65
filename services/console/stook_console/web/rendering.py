"""Templates, and the few functions that they call. Everything is escaped."""

import re
from datetime import UTC, datetime
from functools import cache
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, urlencode

from stook_console.web import charts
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

_WEB_ADDRESS = re.compile(r"https?://[^\s<>\"]+", re.IGNORECASE)
_SPANS = [(86400, "day"), (3600, "hour"), (60, "minute")]


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def link(*path: str, **query: Any) -> str:
    """An address on this site. Empty values are left out."""
    given = urlencode({name: value for name, value in query.items() if value}, doseq=True)
    return f"/{'/'.join(quote(part, safe='') for part in path)}{'?' * bool(given)}{given}"


def is_web_address(text: object) -> bool:
    return isinstance(text, str) and bool(_WEB_ADDRESS.fullmatch(text))


def _ago(moment: str) -> str:
    seconds = (datetime.now(UTC) - datetime.fromisoformat(moment)).total_seconds()
    for length, name in _SPANS:
        if abs(seconds) >= length:
            span = count(int(abs(seconds) // length), name)
            return f"{span} ago" if seconds > 0 else f"in {span}"
    return "just now" if seconds > -1 else "in a moment"


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader  # Most commands show no page.

    loader = PackageLoader("stook_console.web")
    environment = Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.globals |= {"link": link, "count": count, "charts": charts, "STEPS": STEPS}
    environment.filters |= {"number": "{:,}".format, "ago": _ago}
    environment.tests |= {"web_address": is_web_address}
    return environment
