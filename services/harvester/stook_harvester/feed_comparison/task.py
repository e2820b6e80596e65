"""Compares two feeds in a background task, whose output lists every difference."""

from collections.abc import Iterator
from contextlib import closing

from stook_client.models.harvester.feed_comparison import (
    Comparison,
    ComparisonRequest,
    Feed,
)
from stook_harvester.feed_comparison.copies import Copies, Side
from stook_harvester.feed_comparison.differences import COLUMNS, DifferenceTotals
from stook_harvester.harvest.pacing import Pacer
from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import OaiHarvest
from stook_harvester.readers import Fact, Found
from stook_harvester.readers.oai import read_feed
from stook_records.errors import InvalidError
from stook_runtime.files.spreadsheets import write_sheet
from stook_runtime.service import Context
from stook_runtime.tasks.queue import Job


def compare(context: Context, hub: Hub, request: ComparisonRequest, job: Job) -> Comparison:
    def harvest(feed: Feed, side: Side) -> Iterator[Fact]:
        config = OaiHarvest(
            kind="oai", metadata_prefix=request.metadata_prefix, **feed.model_dump()
        )
        pacer = Pacer(context, hub, lambda _: job.advance(0))
        for fact in read_feed(config, pacer, f"The {side} feed", previous=None, resume=None):
            job.advance(isinstance(fact, Found))
            yield fact

    with closing(Copies()) as copies:
        warnings = copies.take("new", harvest(request.new, "new"))
        warnings += copies.take("old", harvest(request.old, "old"))
        if not (total := copies.count()):
            raise InvalidError(f"Neither feed has any {request.metadata_prefix} records.")
        totals = DifferenceTotals(request.ignore)
        rows = (row for pair in job.track(copies.pairs(), total) for row in totals.add(*pair))
        write_sheet(job.output(f"differences.{request.format}"), request.format, COLUMNS, rows)
    return totals.total(warnings)
