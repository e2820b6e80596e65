"""Harvesting an OAI-PMH feed."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import closing

from stook_harvester.hub.harvests import OaiHarvest
from stook_harvester.readers import Excluded, Fact, HarvestError
from stook_harvester.readers.oai_client import OaiClient, OaiError
from stook_harvester.readers.oai_records import RECORD, identifier_of, read_record, sets_of
from stook_rules.namespaces import OAI
from stook_rules.xml import Element


def read_feed(config: OaiHarvest, stopping: threading.Event) -> Iterator[Fact]:
    request = {"metadataPrefix": config.metadata_prefix}
    sets_unknown = False
    with closing(OaiClient(config, stopping)) as client:
        for spec in dict.fromkeys(config.sets or [""]):
            if _is_excluded(spec, config):
                continue
            pages = _pages(client, "ListRecords", request | ({"set": spec} if spec else {}))
            records = (record for page in pages for record in page.iterchildren(RECORD))
            for number, record in enumerate(records, start=1):
                sets = sets_of(record)
                sets_unknown |= not sets
                if not any(_is_excluded(each, config) for each in sets):
                    origin = f"record {number:,} of {f'the set {spec}' if spec else 'the feed'}"
                    yield read_record(record, identifier_of(record), origin)
        # Some providers leave the sets out of headers; then only asking tells what is in them.
        for spec in config.exclude_sets if sets_unknown else ():
            for page in _pages(client, "ListIdentifiers", request | {"set": spec}):
                yield from (Excluded((e.text or "").strip()) for e in page.iter(f"{OAI}identifier"))


def _is_excluded(spec: str, config: OaiHarvest) -> bool:
    return any(f"{spec}:".startswith(f"{excluded}:") for excluded in config.exclude_sets)


def _pages(client: OaiClient, verb: str, arguments: Mapping[str, str]) -> Iterator[Element]:
    tokens: set[str] = set()
    while True:
        try:
            page = client.ask({"verb": verb, **arguments}).find(f"{OAI}{verb}")
        except OaiError as error:
            if error.code == "noRecordsMatch" and not tokens:
                return
            raise
        if page is None:
            raise HarvestError(f"{client.url} answered {verb} with neither a list nor an error.")
        yield page
        token = page.findtext(f"{OAI}resumptionToken", "").strip()
        if not token:
            return
        if token in tokens:
            raise HarvestError(f"{client.url} sends the same pages over and over.")
        tokens.add(token)
        arguments = {"resumptionToken": token}
