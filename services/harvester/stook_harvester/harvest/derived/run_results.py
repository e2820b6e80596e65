"""Asks the other services what an input's run made of its records."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from stook_client.client import Client
from stook_client.models.run_records import PublishedRecord
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_records import Record


@dataclass(frozen=True)
class InputRecord:
    """A record of an input. `published` is None if the run rejected it or failed on it."""

    id: str
    xml: str
    published: PublishedRecord | None


def stored_results(
    client: Client, run: str, harvested: Sequence[Record], *, with_invalid: bool
) -> list[InputRecord]:
    """Gives a batch's records as far as they got in a run, without those that were duplicates."""
    ids = [each.id for each in harvested]
    found = client.indexer.published_records(run, ids)
    results = {each.id: InputRecord(each.id, each.xml, each) for each in found.records}
    if with_invalid and (invalid := set(ids).difference(results, found.duplicates)):
        for each in (*harvested, *_later_versions(client, run, sorted(invalid))):
            if each.id in invalid:
                results[each.id] = InputRecord(each.id, each.xml, None)
    return [results[key] for key in ids if key in results]


def _later_versions(client: Client, run: str, ids: Sequence[str]) -> list[Record]:
    """Gives what the steps made of some records, with each step after those before it."""
    return [
        *client.validator.checked_batch(run, "harvest", ids),
        *client.transformer.outputs(run, ids),
        *client.validator.checked_batch(run, "transform", ids),
    ]


def check_services(hub: Hub, connect: Callable[[], Client] | None) -> None:
    """If the hub has a derived source, raise unless the harvester can reach the indexer."""
    lineage = Lineage(hub)
    if connect and any(map(lineage.inputs, hub.source_names())):
        connect().indexer.holdings("dev")
