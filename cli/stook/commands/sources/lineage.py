"""Defines `stook lineage`, which shows which sources are derived from which."""

import typer

from stook.commands import HERE, AnySourceArgument, HubOption, JsonOption, UrlOption
from stook.output.terminal import complain, emit, say
from stook.wiring.connect import connect
from stook_client.as_json import as_json
from stook_client.models.harvester.settings import Filters

_USUAL = {"stage": "published", "validity": "valid", "duplicates": "drop"}


def lineage(
    source: AnySourceArgument = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show which sources are derived from which, in the order in which they run.

    Example: stook lineage maps
    """
    with connect(url or hub) as client:
        graph = client.harvester.lineage(source)
    if json:
        emit(graph)
    else:
        for node in graph.nodes:
            limit = f"limit {node.limit:,}" if node.limit else None
            say(_line(node.source, [node.kind, "analysis" if node.analysis else None, limit]))
            for edge in graph.edges:
                if edge.source == node.source:
                    say(_line(f"  ← {edge.input}", _unusual(edge.filters)))
    if errors := [node.error for node in graph.nodes if node.error]:
        complain("\n".join(errors))
        raise typer.Exit(2)


def _unusual(filters: Filters) -> list[str | None]:
    return [
        f"{key} {value}"
        for key, value in as_json(filters).items()
        if value and value != _USUAL.get(key)
    ]


def _line(name: str, details: list[str | None]) -> str:
    return f"{name} ({', '.join(filter(None, details))})" if any(details) else name
