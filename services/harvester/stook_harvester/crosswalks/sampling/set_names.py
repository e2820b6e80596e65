"""Finds the names of a source's sets: in ListSets, or in a saved reply among its files."""

from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from stook_harvester.crosswalks.sampling.from_source import TimeIsUpError, impatient, limited_pacer
from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import Harvest, OaiHarvest, XmlHarvest
from stook_harvester.readers import Fact, HarvestError
from stook_harvester.readers.files import read_files
from stook_harvester.readers.oai.client import OaiClient
from stook_harvester.readers.oai.repository import list_sets
from stook_harvester.readers.xml import XML_SUFFIXES
from stook_records.limits import MIB
from stook_rules.xml.parsing import XmlError, parse
from stook_runtime.service import Context

_SECONDS = 10
_REPLY_BYTES = 8 * MIB


def set_names(context: Context, hub: Hub, harvest: Harvest) -> dict[str, str]:
    """Gives each set's name by its spec, or nothing if the names cannot be had."""
    names: dict[str, str] = {}

    def read_reply(file: Path, _: str) -> Iterator[Fact]:
        with file.open("rb") as stream, suppress(XmlError):
            if b"ListSets" in (start := stream.read(4096)):
                for each in parse(start + stream.read(_REPLY_BYTES)).iterfind("*/{*}set"):
                    names[each.findtext("{*}setSpec", "").strip()] = each.findtext("{*}setName", "")
        yield from ()

    pacer, harvest = limited_pacer(context, hub, _SECONDS), impatient(harvest)
    with suppress(HarvestError, TimeIsUpError):
        if isinstance(harvest, OaiHarvest):
            with closing(OaiClient(harvest, pacer)) as client:
                names |= list_sets(client)
        elif isinstance(harvest, XmlHarvest) and "://" not in harvest.path:
            for _ in read_files(harvest, pacer, XML_SUFFIXES, read_reply):
                pacer.check()
    return {spec: " ".join(name.split()) for spec, name in names.items() if spec and name.strip()}
