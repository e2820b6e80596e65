"""Checks that nothing in the hub's files prevents renaming or deleting a source."""

from collections.abc import Iterator

from stook_fields.expressions import fields_in
from stook_fields.syntax import parse_query
from stook_fields.words import words
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_index.values import SOURCE
from stook_records.errors import ConflictError


def check_deletion(hub: Hub, name: str) -> None:
    if derived := [each for each in Lineage(hub).derived_from(name) if each != name]:
        raise ConflictError(
            f"{name} cannot be deleted while it is an input of {', '.join(derived)}. "
            f"Take it out of sources in sources/{derived[0]}.toml, or delete that source first."
        )
    # Doing this unasked could leave the list empty, and so give the subset every source.
    for key, subset in hub.config().subsets.items():
        if name in subset.sources:
            raise ConflictError(
                f"{name} cannot be deleted while the subset {key} names it. "
                f"Change or remove [subsets.{key}] in hub.toml first."
            )


def check_renaming(hub: Hub, name: str) -> None:
    for place, query in _queries(hub, name):
        if SOURCE in fields_in(parse_query(query)) and set(words(name)) & set(words(query)):
            raise ConflictError(
                f"The query of {place} asks for {SOURCE}, and would find other records once "
                f"{name} is renamed. Choose the source there by the key sources instead."
            )


def _queries(hub: Hub, name: str) -> Iterator[tuple[str, str]]:
    for key, subset in hub.config().subsets.items():
        yield f"[subsets.{key}] in hub.toml", subset.query
    for edge in Lineage(hub).graph(name).edges:
        if edge.input == name:
            yield f"sources/{edge.source}.toml", edge.filters.query
