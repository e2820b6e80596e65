"""A comparison as a background task, whose output lists every difference."""

from collections.abc import Iterator
from contextlib import closing
from typing import Annotated

import httpx
from pydantic import BaseModel, ConfigDict, Field

from stook_harvester.feed_comparison.copies import Copies, Side
from stook_harvester.feed_comparison.differences import COLUMNS, Comparison, DifferenceTotals
from stook_harvester.harvest.pacing import Pacer
from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import BaseUrl, OaiHarvest
from stook_harvester.hub.setting_types import Line, Variable, passing
from stook_harvester.readers import Fact, Found
from stook_harvester.readers.oai import read_feed
from stook_records.errors import InvalidError
from stook_runtime.files.spreadsheets import SheetFormat, write_sheet
from stook_runtime.service import Context
from stook_runtime.tasks.queue import Job


def _refuse_password(url: str) -> None:
    if httpx.URL(url).userinfo:  # Every viewer can read a task's request.
        raise ValueError("must not hold a password. Name a variable that holds USER:PASSWORD")


class Feed(BaseModel):
    model_config = ConfigDict(extra="forbid")

    url: Annotated[BaseUrl, passing(_refuse_password)]
    auth_env: Variable | None = Field(None, description="A variable that holds USER:PASSWORD")


class ComparisonRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    old: Feed
    new: Feed
    metadata_prefix: Line = "oai_dc"
    ignore: list[Line] = Field([], description="Fields whose differences do not count")
    format: SheetFormat = Field("csv", description="Of the task's output")


def compare(context: Context, hub: Hub, request: ComparisonRequest, job: Job) -> Comparison:
    def harvest(feed: Feed, side: Side) -> Iterator[Fact]:
        config = OaiHarvest(
            kind="oai", metadata_prefix=request.metadata_prefix, **feed.model_dump()
        )
        pacing = Pacer(context, hub, lambda _: job.advance(0))
        for fact in read_feed(config, pacing, f"The {side} feed", mirror=None, resume=None):
            job.advance(isinstance(fact, Found))
            yield fact

    with closing(Copies()) as copies:
        warnings = copies.take("new", harvest(request.new, "new"))
        warnings += copies.take("old", harvest(request.old, "old"))
        if not (total := copies.count()):
            raise InvalidError(f"Neither feed has any {request.metadata_prefix} records.")
        tally = DifferenceTotals(request.ignore)
        rows = (row for pair in job.track(copies.pairs(), total) for row in tally.add(*pair))
        write_sheet(job.output(f"differences.{request.format}"), request.format, COLUMNS, rows)
    return tally.total(warnings)
