"""Starts runs of several sources, so that a derived source runs after its inputs.

Sources that depend on each other form a group. All the runs of a group are recorded at once, each
with the runs that it waits for, so they go on whatever becomes of whoever asked for them.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from stook_client.models.harvester.runs import RunsRequest, RunStart, RunStatus
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_harvester.models.plan import Plan
from stook_harvester.runs.starter import RunStarter
from stook_harvester.runs.store import Runs
from stook_records.errors import ConflictError, InvalidError, NotFoundError


class RunOrder:
    def __init__(self, hub: Hub, runs: Runs, starter: RunStarter) -> None:
        self._hub = hub
        self._runs = runs
        self._starter = starter

    def start(self, request: RunsRequest) -> list[RunStart]:
        """Gives an outcome for each source, with inputs before what is derived from them."""
        if request.downstream and request.limit:
            raise InvalidError("A trial changes nothing downstream. Leave out one of the two.")
        lineage = Lineage(self._hub)
        if not (names := list(dict.fromkeys(request.sources or self._hub.source_names()))):
            raise InvalidError("The hub has no sources. Describe one in sources/NAME.toml.")
        if request.downstream:
            below = (each for name in names for each in lineage.downstream(name))
            names = list(dict.fromkeys([*names, *below]))
        starts: dict[str, RunStart] = {}
        started = 0
        for group in lineage.groups(names):
            if request.enough and started >= request.enough:
                starts |= _deferred(group, busy=None)
            else:
                starts |= self._start_group(group, lineage, request)
                started += sum(starts[name].outcome == "started" for name in group)
        return [starts[name] for name in lineage.in_order(names)]

    def start_downstream(self, name: str, full: bool) -> list[RunStatus]:
        """Start a source and all that is derived from it, or else raise and start none."""
        self._hub.source(name)
        lineage = Lineage(self._hub)
        names = lineage.downstream(name)
        plans = [self._starter.plan(each, lineage, full, None) for each in names]
        for each in names:
            self._runs.refuse_if_running(each)
        started: dict[str, str] = {}
        try:
            for plan in plans:
                started[plan.run.source] = self._starter.start(_after(plan, lineage, started)).run
        except (ConflictError, InvalidError, NotFoundError):
            for run in started.values():
                with suppress(ConflictError):  # It has ended already.
                    self._starter.stop(run)
            raise
        return [self._runs.status(run) for run in started.values()]

    def _start_group(
        self, group: Sequence[str], lineage: Lineage, request: RunsRequest
    ) -> dict[str, RunStart]:
        """Every source is planned before any starts, so that a busy one defers them all."""
        starts: dict[str, RunStart] = {}
        plans: dict[str, Plan] = {}
        runs: dict[str, str] = {}
        for name in group:
            if _inherit(name, lineage, starts):
                continue
            try:
                plan = self._starter.plan(name, lineage, request.full, request.limit)
            except (InvalidError, NotFoundError) as error:
                starts[name] = RunStart(source=name, outcome="refused", error=str(error))
                continue
            if not (run := self._starter.run_id_for(_after(plan, lineage, runs))):
                return _deferred(group, busy=name)
            plans[name], runs[name] = plan, run
        for name, plan in plans.items():
            if not _inherit(name, lineage, starts):
                runs = {each.source: each.run.run for each in starts.values() if each.run}
                starts[name] = self._start_one(_after(plan, lineage, runs))
        return starts

    def _start_one(self, plan: Plan) -> RunStart:
        """Since it was planned, someone else may have started, renamed or deleted the source."""
        name = plan.run.source
        try:
            return RunStart(source=name, outcome="started", run=self._starter.start(plan))
        except ConflictError:
            return RunStart(source=name, outcome="deferred", busy=name)
        except (InvalidError, NotFoundError) as error:
            return RunStart(source=name, outcome="refused", error=str(error))


def _after(plan: Plan, lineage: Lineage, runs: dict[str, str]) -> Plan:
    """Make a plan wait for the runs, given by source, of the sources that it depends on."""
    earlier = {runs[each] for each in lineage.depends_on(plan.run.source) if each in runs}
    return replace(plan, after=tuple(sorted(earlier.union(plan.after))))


def _inherit(name: str, lineage: Lineage, starts: dict[str, RunStart]) -> bool:
    """If a source depends on one that has not started, note that it cannot start either."""
    above = lineage.depends_on(name)
    cause = next((e for e in starts.values() if e.source in above and not e.run), None)
    if cause and cause.outcome == "deferred":
        starts |= _deferred([name], cause.busy)
    elif cause:
        why = f"{name} was not run, because it depends on {cause.source}, which did not end well."
        starts[name] = RunStart(source=name, outcome="skipped", error=why)
    return cause is not None


def _deferred(names: Sequence[str], busy: str | None) -> dict[str, RunStart]:
    return {name: RunStart(source=name, outcome="deferred", busy=busy) for name in names}
