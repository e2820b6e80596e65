"""Choosing the reader for a source, and what it may take over from the last harvest."""

from collections.abc import Generator
from functools import partial

from stook_harvester.harvest.derived.reader import Inputs
from stook_harvester.harvest.stored_harvest import Mirror
from stook_harvester.hub.harvest_config import OaiHarvest, SourcesHarvest, TableHarvest, XmlHarvest
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.readers import Fact
from stook_harvester.readers.context import Surroundings
from stook_harvester.readers.files import read_files
from stook_harvester.readers.oai import read_feed
from stook_harvester.readers.table import TABLE_SUFFIXES, read_table
from stook_harvester.readers.xml import XML_SUFFIXES, read_xml
from stook_harvester.runs.planner import Plan


def read_source(
    plan: Plan,
    surroundings: Surroundings,
    mirror: Mirror | None,
    resume: Bookmark | None,
    inputs: Inputs,
) -> Generator[Fact, None, None]:
    config = plan.harvest
    last = mirror.bookmark if mirror and not plan.full else None
    match config:
        case OaiHarvest():
            alike = mirror and mirror.scope == config.scope and not plan.limit
            file = f"sources/{plan.run.source}.toml"
            yield from read_feed(config, surroundings, file, last if alike else None, resume)
        case XmlHarvest():
            read_file = partial(read_xml, config, surroundings)
            yield from read_files(config, surroundings, XML_SUFFIXES, read_file)
        case SourcesHarvest():
            yield from inputs.read(config, plan.run.id, surroundings)
        case TableHarvest() if not resume:  # Its only bookmark stands at its end.
            spellings = dict(last.spellings) if last else {}
            read = partial(read_table, config, spellings)
            yield from read_files(config, surroundings, TABLE_SUFFIXES, read)
            yield Bookmark(spellings=spellings)
