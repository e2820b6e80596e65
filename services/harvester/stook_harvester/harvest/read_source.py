"""Chooses the reader for a source, and tells it what it may reuse of the last harvest."""

from collections.abc import Generator
from functools import partial

from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.harvest.stored_harvest import StoredHarvest
from stook_harvester.hub.harvest_config import OaiHarvest, SourcesHarvest, TableHarvest, XmlHarvest
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.models.plan import Plan
from stook_harvester.readers import Fact
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.files import read_files
from stook_harvester.readers.oai import read_feed
from stook_harvester.readers.table import TABLE_SUFFIXES, read_table
from stook_harvester.readers.xml import XML_SUFFIXES, read_xml


def read_source(
    plan: Plan,
    context: ReadContext,
    stored: StoredHarvest | None,
    resume: Bookmark | None,
    inputs: InputReader,
) -> Generator[Fact, None, None]:
    config = plan.harvest
    last = stored.bookmark if stored and not plan.full else None
    match config:
        case OaiHarvest():
            alike = stored and stored.scope == config.scope and not plan.limit
            file = f"sources/{plan.run.source}.toml"
            yield from read_feed(config, context, file, last if alike else None, resume)
        case XmlHarvest():
            read_file = partial(read_xml, config, context)
            yield from read_files(config, context, XML_SUFFIXES, read_file)
        case SourcesHarvest():
            yield from inputs.read(config, plan.run.id, context)
        case TableHarvest() if not resume:  # Its only bookmark stands at its end.
            spellings = dict(last.spellings) if last else {}
            read = partial(read_table, config, spellings)
            yield from read_files(config, context, TABLE_SUFFIXES, read)
            yield Bookmark(spellings=spellings)
