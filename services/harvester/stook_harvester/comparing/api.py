"""The route that starts a comparison, and its task."""

from collections.abc import Iterator
from contextlib import closing
from typing import Annotated

import httpx
from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field

from stook_harvester.comparing.copies import Copies, Side
from stook_harvester.comparing.tally import COLUMNS, Comparison, Tally
from stook_harvester.hub import Hub
from stook_harvester.hub.harvests import BaseUrl, OaiHarvest
from stook_harvester.hub.values import Line, Variable, passing
from stook_harvester.pacing import Pacing
from stook_harvester.readers import Fact, Found
from stook_harvester.readers.oai import read_feed
from stook_records.errors import InvalidError
from stook_runtime.actors import Actor
from stook_runtime.service import Context
from stook_runtime.sheets import write_sheet
from stook_runtime.tasks.queue import Job, Task, Tasks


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


COMPARISON_EXAMPLE = ComparisonRequest(
    old=Feed(url="https://old.example.org/oai"),
    new=Feed(url="https://hub.example.org/oai"),
    ignore=["dc_date"],
)


def comparison_routes(context: Context, hub: Hub, tasks: Tasks) -> APIRouter:
    def harvest(feed: Feed, side: Side, prefix: str, job: Job) -> Iterator[Fact]:
        config = OaiHarvest(kind="oai", metadata_prefix=prefix, **feed.model_dump())
        pacing = Pacing(context, hub, lambda _: job.advance(0))
        for fact in read_feed(config, pacing, f"The {side} feed", mirror=None, resume=None):
            job.advance(isinstance(fact, Found))
            yield fact

    def compare(request: ComparisonRequest, job: Job) -> Comparison:
        tally, warnings = Tally(request.ignore), []
        feeds: dict[Side, Feed] = {"new": request.new, "old": request.old}
        with closing(Copies()) as copies:
            for side, feed in feeds.items():
                warnings += copies.take(side, harvest(feed, side, request.metadata_prefix, job))
            if not (total := copies.count()):
                raise InvalidError(f"Neither feed has any {request.metadata_prefix} records.")
            pairs = job.track(copies.pairs(), total)
            rows = (row for pair in pairs for row in tally.add(*pair))
            write_sheet(job.output("differences.csv"), "csv", COLUMNS, rows)
        return tally.total(warnings)

    router, start = APIRouter(), tasks.offer("compare-feeds", ComparisonRequest, compare)

    @router.post("/feed-comparisons", status_code=202)
    def compare_feeds(request: ComparisonRequest, actor: Actor) -> Task:
        """Harvest two feeds and compare them. The task's output has every difference, as CSV.

        Its result counts the records that are `same`, `changed`, `only_old`, `only_new` and
        `unreadable`, and has `examples`, `fields` and `warnings`.
        """
        return start(request, actor)

    return router
