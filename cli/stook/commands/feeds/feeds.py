"""`stook feeds` and `stook visits`."""

from itertools import islice
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import minute, say, show_list
from stook.wiring.connect import connect
from stook_records.wording import count


def feeds(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """Show what dev, prod and each subset hold, and any ids that two sources share.

    Example: stook feeds
    """
    with connect(url or hub) as api:
        listed = list(api.each("oai-provider", "feeds"))
    show_list(listed, ["feed", "path", "records", "tombstones"], "", json)
    for feed in [] if json else listed:
        for clash in feed["clashes"]:
            say(
                f"{feed['feed']}: {clash['owner']} keeps {count(clash['records'], 'id')} that "
                f'{clash["rival"]} has too, such as "{clash["example"]}".'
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
    with connect(url or hub) as api:
        listed = list(islice(api.each("oai-provider", "visits", feed=feed), limit))
    if not json:
        for each in listed:
            each["started"], each["end"] = (
                minute(each["started"]),
                "yes" if each["complete"] else "no",
            )
    columns = ["started", "feed", "address", "agent", "request", "records", "end"]
    show_list(listed, columns, "Nobody has harvested yet.", json)
