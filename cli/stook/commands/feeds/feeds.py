"""Defines `stook feeds` and `stook visits`, which show the feeds and who harvested them."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import Cell, minute, say, show_list
from stook.wiring.connect import connect
from stook_client.models.oai_provider.feeds import Visit
from stook_records.wording import count


def feeds(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """Show what dev, prod and each subset hold, and any ids that two sources share.

    Example: stook feeds
    """
    with connect(url or hub) as client:
        listed = list(client.oai_provider.feeds())
    columns = ["feed", "path", "records", "tombstones"]
    show_list(listed, columns, lambda e: [e.feed, e.path, e.records, e.tombstones], "", json)
    for feed in [] if json else listed:
        for clash in feed.clashes:
            say(
                f"{feed.feed}: {clash.owner} keeps {count(clash.records, 'id')} that "
                f'{clash.rival} has too, such as "{clash.example}".'
            )


def visits(
    feed: Annotated[
        str | None, typer.Option(metavar="FEED", help="dev, prod or subset:NAME.")
    ] = None,
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many to show.")] = 20,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show who harvested the feeds, and whether they reached the end.

    Example: stook visits --feed prod
    """
    with connect(url or hub) as client:
        listed = client.oai_provider.visits(feed).first(limit)
    columns = ["started", "feed", "address", "agent", "request", "records", "end"]
    show_list(listed, columns, _visit_row, "Nobody has harvested yet.", json)


def _visit_row(visit: Visit) -> list[Cell]:
    who = [visit.address, visit.agent]
    end = "yes" if visit.complete else "no"
    return [minute(visit.started), visit.feed, *who, visit.request, visit.records, end]
