"""Harvests an OAI-PMH feed."""

from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime

from stook_harvester.hub.harvest_config import OaiHarvest
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.readers import Fact, HarvestError, Notice, Retract
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.oai.client import OaiClient, OaiError
from stook_harvester.readers.oai.list_walker import ListWalker
from stook_harvester.readers.oai.precheck import prepare, unknown_format
from stook_harvester.readers.web import RetriesExhaustedError


def read_feed(
    config: OaiHarvest,
    context: ReadContext,
    file: str,
    previous: Bookmark | None,
    resume: Bookmark | None,
) -> Iterator[Fact]:
    """Continue from `resume`, or else start: with only the changes since `previous`, if safe."""
    with closing(OaiClient(config, context)) as client:
        start = resume or (yield from prepare(client, config, previous, file))
        try:
            yield from _walk(client, config, start)
        except OaiError as error:
            if error.code == "cannotDisseminateFormat":
                raise unknown_format(client, config.metadata_prefix, file) from error
            raise


def _walk(client: OaiClient, config: OaiHarvest, start: Bookmark) -> Iterator[Fact]:
    try:
        yield from ListWalker(client, config, start)
    except HarvestError as error:
        refused = isinstance(error, OaiError) or (
            isinstance(error, RetriesExhaustedError) and error.answered
        )
        if not (start.since and refused):
            raise
        yield Retract(everything=True)
        yield Notice(f"Asking only for changes failed, so the harvest was full: {error}")
        full = Bookmark(as_of=start.as_of, full_at=datetime.now(UTC))
        yield full
        yield from ListWalker(client, config, full)
