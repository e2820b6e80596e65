"""What can be asked of a source: how it stands, a run, a replay."""

from typing import Literal

from pydantic import BaseModel, Field

from stook_harvester.hub import Hub
from stook_harvester.mirror import last_harvest
from stook_harvester.plans import Plan, check_path, prepare_run
from stook_harvester.runner import Runner
from stook_harvester.runs import Runs, RunStatus
from stook_records import Topic
from stook_records.errors import InvalidError
from stook_runtime.paging import Page, Window, page_of_list
from stook_runtime.service import Context


class SourceStatus(BaseModel):
    source: str
    organization: str | None = None
    kind: Literal["oai", "xml", "table"] | None = None
    error: str | None = Field(None, description="What is wrong with the source's file")
    last_run: RunStatus | None


class Sources:
    def __init__(self, context: Context, hub: Hub, runs: Runs, runner: Runner) -> None:
        self._context = context
        self._hub = hub
        self._runs = runs
        self._runner = runner

    def page(self, window: Window) -> Page[SourceStatus]:
        names = page_of_list(self._hub.source_names(), str, window)
        return Page(items=[self.status(name) for name in names.items], next=names.next)

    def status(self, name: str) -> SourceStatus:
        try:
            config = self._hub.source(name).config
        except InvalidError as error:
            return SourceStatus(source=name, error=str(error), last_run=self._runs.latest(name))
        return SourceStatus(
            source=name,
            organization=config.organization,
            kind=config.harvest.kind,
            last_run=self._runs.latest(name),
        )

    def run(self, name: str, full: bool) -> RunStatus:
        source = self._hub.source(name)
        check_path(source, self._hub.folder)
        plan = Plan(prepare_run(source, self._hub, self._context), source.config.harvest, full)
        return self._start(self._runs.open(plan))

    def replay(self, name: str, topic: Topic) -> RunStatus:
        source = self._hub.source(name)
        run = prepare_run(source, self._hub, self._context)
        mirror = last_harvest(self._context.database, name)
        if mirror is None:
            raise InvalidError(f"{name} has no harvest to replay. Run it first: stook run {name}")
        plan = Plan(run, source.config.harvest, replay_from=topic)
        return self._start(self._runs.open(plan, *mirror))

    def _start(self, run: str) -> RunStatus:
        self._runner.take_up()
        return self._runs.status(run)
