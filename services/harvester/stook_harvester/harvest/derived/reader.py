"""Reading a derived source.

An input's records are made again from its mirror and its last run's rules, which give what they
gave then. So no other service is asked, and rejected records can be had too.
"""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from stook_client.models.harvester.settings import Filters
from stook_harvester.harvest.batches import batches
from stook_harvester.harvest.derived.filters import Choice, choose
from stook_harvester.harvest.stored_harvest import stored_harvest_of
from stook_harvester.hub.harvest_config import SourcesHarvest
from stook_harvester.models.plan import Plan
from stook_harvester.readers import Fact, Found, HarvestError, Notice, Unusable
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.seen import Seen
from stook_records import Batch, Record
from stook_records.wording import count
from stook_rules.steps.transform import default_id
from stook_runtime.chunks import parallel_map
from stook_runtime.process.workers import Crash
from stook_runtime.service import Context


@dataclass(frozen=True, slots=True)
class _Input:
    name: str
    plan: Plan
    harvest: str
    filters: Filters


class FinishedRuns(Protocol):
    def last_done(self, source: str) -> Plan | None: ...

    def harvest_of(self, run: str) -> str | None: ...


class Inputs:
    def __init__(self, context: Context, runs: FinishedRuns) -> None:
        self._context = context
        self._runs = runs

    def read(self, config: SourcesHarvest, run: str, surroundings: ReadContext) -> Iterator[Fact]:
        """A repeated id is passed on, to be counted as a duplicate, and uses up no limit."""
        inputs = [self._input(name, config.filters_of(name)) for name in config.sources]
        with closing(Seen()) as taken:
            for each in inputs:
                if taken.size == config.limit:
                    return
                before = taken.size
                for fact in self._facts(each, run, surroundings):
                    yield fact
                    if isinstance(fact, Found):
                        taken.add([fact.id])
                    if taken.size == config.limit or taken.size - before == each.filters.limit:
                        break
                self._check_unreplaced(each)

    def _input(self, name: str, filters: Filters) -> _Input:
        plan, mirror = self._runs.last_done(name), stored_harvest_of(self._context.database, name)
        if not (plan and mirror):
            raise HarvestError(f"The input {name} has no run that is done. First: stook run {name}")
        if self._runs.harvest_of(plan.run.id) != mirror.id:
            raise HarvestError(
                f"The input {name} has been harvested since its last run that is done, and that "
                f"newer run is not done. See: stook status {name}"
            )
        return _Input(name, plan, mirror.id, filters)

    def _check_unreplaced(self, read: _Input) -> None:
        mirror = stored_harvest_of(self._context.database, read.name)
        if not mirror or mirror.id != read.harvest:
            raise HarvestError(
                f"The input {read.name} was harvested anew while it was being read. "
                "Run this source again."
            )

    def _facts(self, each: _Input, job: str, surroundings: ReadContext) -> Iterator[Fact]:
        context, run, unreadable = self._context, each.plan.run, 0
        work = partial(choose, context.bundles.folder(run.rules.bundle), run, each.filters)

        def sift(batch: Batch) -> tuple[Batch, list[tuple[Record, Choice | Crash]]]:
            choices = context.workers.map(work, batch.records, job)
            return batch, list(zip(batch.records, choices, strict=True))

        stored = batches(context.database, run, each.harvest, each.plan.harvest.keep_header)
        with closing(Seen()) as published:
            for batch, choices in parallel_map(sift, stored, context.workers.count):
                surroundings.check()
                unreadable += batch.counts.failed
                for record, choice in choices:
                    if isinstance(choice, Crash):
                        reason = f"In the rules of {each.name}: {choice.reason}"
                        yield Unusable(default_id(run, record.id), "input-error", reason)
                        continue
                    # As in the input's own run, the lowest harvested id keeps a published one.
                    is_first = not choice.published_id or published.add([choice.published_id])
                    if is_first and (taken := choice.taken):
                        yield Found(taken.id, f'"{record.id}" of {each.name}', taken.xml)
        if unreadable and each.filters.validity != "valid":
            yield Notice(
                f"{count(unreadable, 'record')} of {each.name} could not be read at its harvest, "
                f"and so cannot be taken. See: stook report {each.name} --kind rejected"
            )
