"""Shows what needs attention, and lists every source."""

from collections import defaultdict

from fastapi import Response

from stook_client.reports.overview import hub_overview
from stook_console.web.auth import Viewer
from stook_console.web.page_routes import Part

part = Part()


@part.get("/")
def show_home(visitor: Viewer) -> Response:
    client = visitor.client
    trends = defaultdict(list)
    for run in reversed(client.harvester.runs().first(500)):
        if run.status == "done" and not run.limit:
            trends[run.source].append(run.published)
    return visitor.page(
        "home.html",
        overviews=sorted(
            hub_overview(client).sources, key=lambda each: each.organization.casefold()
        ),
        trends=trends,
        feeds={name: client.oai_provider.feed(name) for name in ("dev", "prod")},
        visits=client.oai_provider.visits("prod").first(1),
    )
