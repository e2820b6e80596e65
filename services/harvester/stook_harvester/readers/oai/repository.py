"""Asks a provider about itself: its identity, its formats and its sets."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime

from stook_client.models.harvester.probes import Identity
from stook_harvester.readers.oai.client import OaiClient
from stook_harvester.readers.oai.lists import ListPage, OaiList
from stook_records import Format
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element


def identify(client: OaiClient) -> Identity:
    root = client.ask("Identify").root
    names = ("repositoryName", "adminEmail", "earliestDatestamp", "deletedRecord", "granularity")
    name, email, earliest, deleted, granularity = (_text(root, f"*/{OAI}{each}") for each in names)
    time = None
    with suppress(ValueError, OverflowError):
        stated = datetime.fromisoformat(_text(root, f"{OAI}responseDate"))
        time = stated.replace(tzinfo=stated.tzinfo or UTC).astimezone(UTC)
    return Identity(name, email, earliest, deleted, granularity, time)


def list_formats(client: OaiClient) -> list[Format]:
    names = ("metadataPrefix", "metadataNamespace", "schema")
    return [
        Format(*(_text(each, OAI + name) for name in names))
        for each in client.ask("ListMetadataFormats").root.iterfind(f"*/{OAI}metadataFormat")
    ]


def list_sets(client: OaiClient) -> dict[str, str]:
    """Each set's name, by its spec."""
    return {_text(each, f"{OAI}setSpec"): _text(each, f"{OAI}setName") for each in _sets(client)}


def _sets(client: OaiClient) -> Iterator[Element]:
    for page in OaiList(client, "ListSets", {}, "its sets"):
        if isinstance(page, ListPage):
            yield from (element for element, _ in page.items)


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def reports_deletions(identity: Identity) -> bool:
    return identity.deleted_record.lower() == "persistent"


def datestamp_for(identity: Identity, moment: datetime) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}" if "T" in identity.granularity else f"{moment:%Y-%m-%d}"
