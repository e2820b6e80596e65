"""What can be asked of a source: how it stands, a run, a replay."""

from dataclasses import replace
from typing import Literal

from pydantic import BaseModel, Field

from stook_harvester.hub import Hub
from stook_harvester.mirror import last_harvest
from stook_harvester.plans import check_files, prepare
from stook_harvester.runner import Runner
from stook_harvester.runs import Runs, RunStatus
from stook_harvester.shortcuts import with_shortcut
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

    def check(self) -> None:
        """Raise every mistake in the hub's settings files."""
        self._hub.config()
        if errors := [e for name in self._hub.source_names() if (e := self.status(name).error)]:
            raise InvalidError("\n".join(errors))

    def run(self, name: str, full: bool) -> RunStatus:
        source = self._hub.source(name)
        check_files(source, self._hub.folder)
        plan = prepare(source, self._hub, self._context)
        with self._context.database.lock(f"start.{name}"):
            return self._start(self._runs.open(replace(plan, full=full)))

    def replay(self, name: str, topic: Topic) -> RunStatus:
        plan = replace(prepare(self._hub.source(name), self._hub, self._context), replay_from=topic)
        # A run that slipped in between could replace the harvest that is chosen here.
        with self._context.database.lock(f"start.{name}"):
            self._runs.refuse_if_running(name)
            mirror = last_harvest(self._context.database, name)
            if mirror is None:
                raise InvalidError(f"{name} has no harvest to replay. First: stook run {name}")
            plan = with_shortcut(plan, topic, self._runs.finished_with(mirror[0], name))
            return self._start(self._runs.open(plan, *mirror))

    def _start(self, run: str) -> RunStatus:
        self._runner.take_up()
        return self._runs.status(run)
