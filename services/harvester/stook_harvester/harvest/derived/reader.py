"""Reads a derived source from what its inputs' last runs stored.

No rule of an input is run again, so the derived source gets exactly the records that were reviewed.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Protocol

from stook_client.client import Client
from stook_client.models.harvester.settings import Filters
from stook_harvester.harvest.batches import batches
from stook_harvester.harvest.derived.query import match_query
from stook_harvester.harvest.derived.rerun_rules import RULES_RUN_AGAIN, rerun_rules
from stook_harvester.harvest.derived.run_results import InputRecord, stored_results
from stook_harvester.harvest.stored_harvest import stored_harvest_of
from stook_harvester.hub.harvest_config import SourcesHarvest
from stook_harvester.models.plan import Plan
from stook_harvester.readers import Fact, Found, HarvestError, Notice, Unusable
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.disk_set import DiskSet
from stook_records import Record
from stook_records.errors import NotFoundError, OutageError
from stook_records.wording import count
from stook_rules.steps.transform import default_id
from stook_runtime.process.workers import Crash
from stook_runtime.service import Context

Connect = Callable[[], Client]

_RETRY_SECONDS = 2


@dataclass(frozen=True, slots=True)
class _Input:
    name: str
    plan: Plan
    harvest: str
    filters: Filters


class FinishedRuns(Protocol):
    def last_done(self, source: str) -> Plan | None: ...

    def harvest_of(self, run: str) -> str | None: ...


class InputReader:
    """`connect` gives a client of the other services. If one is away, a reader that `waits` tries
    until it is back, and any other raises `OutageError`.
    """

    def __init__(
        self, context: Context, runs: FinishedRuns, connect: Connect | None, *, waits: bool
    ) -> None:
        self._connect = connect
        self._waits = waits
        self._context = context
        self._runs = runs

    def read(self, config: SourcesHarvest, run: str, context: ReadContext) -> Iterator[Fact]:
        """A repeated id is passed on, to be counted as a duplicate, and uses up no limit."""
        inputs = [self._input(name, config.filters_of(name)) for name in config.sources]
        with closing(DiskSet()) as taken:
            for each in inputs:
                if taken.size == config.limit:
                    return
                before = taken.size
                for fact in self._facts(each, run, context):
                    yield fact
                    if isinstance(fact, Found):
                        taken.add([fact.id])
                    if taken.size == config.limit or taken.size - before == each.filters.limit:
                        break
                self._check_unreplaced(each)
                if self._connect:  # This fails if the run has been dropped meanwhile.
                    self._fetch(self._connect, each, [], context)

    def _input(self, name: str, filters: Filters) -> _Input:
        plan, stored = self._runs.last_done(name), stored_harvest_of(self._context.database, name)
        if not (plan and stored):
            raise HarvestError(f"The input {name} has no run that is done. First: stook run {name}")
        if self._runs.harvest_of(plan.run.id) != stored.id:
            raise HarvestError(
                f"The input {name} has been harvested since its last run that is done, and that "
                f"newer run is not done. See: stook status {name}"
            )
        return _Input(name, plan, stored.id, filters)

    def _check_unreplaced(self, read: _Input) -> None:
        stored = stored_harvest_of(self._context.database, read.name)
        if not stored or stored.id != read.harvest:
            raise HarvestError(
                f"The input {read.name} was harvested anew while it was being read. "
                "Run this source again."
            )

    def _facts(self, each: _Input, job: str, context: ReadContext) -> Iterator[Fact]:
        run, unreadable = each.plan.run, 0
        keep_header = each.plan.harvest.keep_header
        with closing(DiskSet()) as published:
            for batch in batches(self._context.database, run, each.harvest, keep_header):
                context.check()
                unreadable += batch.counts.failed
                if self._connect:
                    records = self._fetch(self._connect, each, batch.records, context)
                else:
                    records = yield from self._rerun(each, batch.records, job, published)
                yield from self._select(each, _as_wanted(records, batch.records, each.filters), job)
        if unreadable and each.filters.validity != "valid":
            yield Notice(
                f"{count(unreadable, 'record')} of {each.name} could not be read at its harvest, "
                f"and so cannot be taken. See: stook report {each.name} --kind rejected"
            )

    def _fetch(
        self, connect: Connect, each: _Input, harvested: Sequence[Record], context: ReadContext
    ) -> list[InputRecord]:
        run, with_invalid = each.plan.run.id, each.filters.validity != "valid"
        while True:
            try:
                return stored_results(connect(), run, harvested, with_invalid=with_invalid)
            except NotFoundError as error:
                raise HarvestError(
                    f"The results of the input {each.name} are no longer stored. {error} "
                    f"First: stook replay {each.name}"
                ) from error
            except OutageError as error:
                if not self._waits:
                    raise
                context.pause(_RETRY_SECONDS, f"The input {each.name} cannot be read yet: {error}")

    def _rerun(
        self, each: _Input, harvested: Sequence[Record], job: str, published: DiskSet
    ) -> Generator[Fact, None, list[InputRecord]]:
        run, records = each.plan.run, []
        yield RULES_RUN_AGAIN
        work = partial(rerun_rules, self._context.bundles.folder(run.rules.bundle), run)
        for record, result in zip(
            harvested, self._context.workers.map(work, harvested, job), strict=True
        ):
            if isinstance(result, Crash):
                yield _crashed(each, record.id, result)
            # As in the input's own run, the lowest harvested id keeps a published id.
            elif not result.published or published.add([result.published.identifier]):
                records.append(result)
        return records

    def _select(self, each: _Input, records: Sequence[InputRecord], job: str) -> Iterator[Fact]:
        run = each.plan.run
        matches: Sequence[bool | Crash] = [True] * len(records)
        if each.filters.query:
            folder = self._context.bundles.folder(run.rules.bundle) if run.rules.mapping else Path()
            work = partial(match_query, folder, run, each.filters)
            matches = self._context.workers.map(work, records, job)
        for record, match in zip(records, matches, strict=True):
            if isinstance(match, Crash):
                yield _crashed(each, record.id, match)
            elif match:
                yield Found(_id_of(record, each), f'"{record.id}" of {each.name}', record.xml)


def _as_wanted(
    records: Sequence[InputRecord], harvested: Sequence[Record], filters: Filters
) -> list[InputRecord]:
    """Gives the records of the wanted validity, at the wanted stage."""
    wanted = [
        e for e in records if filters.validity in ("all", "valid" if e.published else "invalid")
    ]
    if filters.stage == "published":
        return wanted
    xml = {each.id: each.xml for each in harvested}
    return [replace(each, xml=xml[each.id]) for each in wanted]


def _crashed(source: _Input, record_id: str, crash: Crash) -> Unusable:
    reason = f"In the rules of {source.name}: {crash.reason}"
    return Unusable(default_id(source.plan.run, record_id), "input-error", reason)


def _id_of(record: InputRecord, source: _Input) -> str:
    """No two inputs share a default id, so under those ids every record is kept."""
    run = source.plan.run
    if record.published and source.filters.duplicates == "drop":
        return record.published.identifier.removeprefix(run.identifier_prefix)
    return default_id(run, record.id)
