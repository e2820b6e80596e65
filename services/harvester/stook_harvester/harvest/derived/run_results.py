"""Asks the other services what an input's run made of its records."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pydantic import TypeAdapter

from stook_client.http import Api
from stook_client.models.harvester.settings import Filters
from stook_client.models.run_records import PublishedRecord, PublishedRecords
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_records import Record


@dataclass(frozen=True)
class InputRecord:
    """A record of an input. `published` is None if the run rejected it or failed on it.

    `xml` is the record at the stage that the filters ask for.
    """

    id: str
    xml: str
    published: PublishedRecord | None


def input_records(
    api: Api, run: str, harvested: Sequence[Record], filters: Filters
) -> list[InputRecord]:
    """Gives those of a batch's records that have the wanted validity, without duplicates."""
    ids = [each.id for each in harvested]
    found = TypeAdapter(PublishedRecords).validate_python(
        api.post("indexer", "runs", run, "records", records=ids)
    )
    published = {each.id: each for each in found.records}
    invalid = sorted(set(ids).difference(published, found.duplicates))
    wanted: set[str] = set()
    if filters.validity != "invalid":
        wanted.update(published)
    if filters.validity != "valid":
        wanted.update(invalid)
    xml = {each.id: each.xml for each in harvested}
    if filters.stage == "published":
        xml |= {key: each.xml for key, each in published.items()}
        if invalid and filters.validity != "valid":
            xml |= {each.id: each.xml for each in _later_versions(api, run, invalid)}
    return [InputRecord(key, xml[key], published.get(key)) for key in ids if key in wanted]


def _later_versions(api: Api, run: str, ids: Sequence[str]) -> list[Record]:
    """Gives what the steps made of some records, with each step after those before it."""
    return TypeAdapter(list[Record]).validate_python(
        [
            *api.post("validator", "runs", run, "checked", gate="harvest", records=ids),
            *api.post("transformer", "runs", run, "outputs", records=ids),
            *api.post("validator", "runs", run, "checked", gate="transform", records=ids),
        ]
    )


def check_services(hub: Hub, connect: Callable[[], Api]) -> None:
    """If the hub has a derived source, raise unless the harvester can reach the indexer."""
    lineage = Lineage(hub)
    if any(map(lineage.inputs, hub.source_names())):
        connect().get("indexer", "environments", "dev", "sources", limit=1)
