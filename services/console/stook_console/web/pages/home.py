"""What needs attention, and every source."""

from collections import defaultdict

from fastapi import Response

from stook_console.web.auth import Viewer
from stook_console.web.page_routes import Part
from stook_console.web.source_status import standings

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
