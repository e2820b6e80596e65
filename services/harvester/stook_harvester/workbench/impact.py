"""Compares what the last run's rules and the current rules make of every stored record.

The last run's output is made again, not looked up. The same records and bundle give the same
result, and so no other service is needed.
"""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from stook_client.models.harvester.impact import Impact, ImpactRequest
from stook_harvester.harvest.batches import batches
from stook_harvester.harvest.stored_harvest import require_stored_harvest
from stook_harvester.hub import Hub, Source
from stook_harvester.models.plan import Plan
from stook_harvester.runs.draft_rules import open_rules
from stook_harvester.runs.planner import prepare
from stook_harvester.runs.store import Runs
from stook_harvester.workbench.effects import Effect, Version, effects_of
from stook_harvester.workbench.impact_totals import COLUMNS, ImpactTotals
from stook_records import Loss, Record
from stook_records.errors import ConflictError, InvalidError
from stook_rules.bundles.pack import collect, normalize
from stook_runtime.chunks import parallel_map
from stook_runtime.files.spreadsheets import write_sheet
from stook_runtime.process.workers import Crash
from stook_runtime.service import Context
from stook_runtime.tasks.queue import Job

Pairs = Sequence[tuple[Record, Record]]


class Impacts:
    def __init__(self, context: Context, hub: Hub, runs: Runs) -> None:
        self._context = context
        self._hub = hub
        self._runs = runs

    def last_run(self, source: str) -> Plan:
        self._hub.source(source)
        if plan := self._runs.last_done(source):
            return plan
        raise InvalidError(f"{source} has no run to compare with. First: stook run {source}")

    def compute(self, request: ImpactRequest, job: Job) -> Impact:
        context, source = self._context, self._hub.source(request.source)
        old, new = self.last_run(source.name), prepare(source, self._hub, context, request)
        stored = require_stored_harvest(context.database, source.name)
        versions = (Version(context.bundles.folder(p.run.rules.bundle), p.run) for p in (old, new))
        work = partial(effects_of, next(versions), next(versions), self._reverse(source, request))

        def compare(pairs: Pairs) -> list[Effect]:
            results = zip(pairs, context.workers.map(work, pairs, new.run.id), strict=True)
            return [_crashed(r, e) if isinstance(e, Crash) else e for (r, _), e in results]

        compared = parallel_map(compare, self._pairs(stored.id, old, new), context.workers.count)
        effects = (effect for each in compared for effect in each)
        with closing(sqlite3.connect("")) as scratch:
            totals = ImpactTotals(scratch)
            tracked = job.track(effects, self._runs.status(old.run.id).harvested)
            rows = (dict(zip(COLUMNS, row, strict=True)) for e in tracked for row in totals.add(e))
            output = job.output(f"{source.name}-impact.{request.format}")
            write_sheet(output, request.format, COLUMNS, rows)
        if require_stored_harvest(context.database, source.name).id != stored.id:
            raise ConflictError(f"{source.name} was harvested meanwhile. Ask for the impact again.")
        return totals.total(source.name, old.run.id)

    def _pairs(self, harvest: str, old: Plan, new: Plan) -> Iterator[Pairs]:
        database = self._context.database
        sides = (batches(database, p.run, harvest, p.harvest.keep_header) for p in (old, new))
        for before, after in zip(*sides, strict=False):
            yield list(zip(before.records, after.records, strict=False))

    def _reverse(self, source: Source, request: ImpactRequest) -> tuple[Path, str] | None:
        if not (path := request.reverse):
            return None
        with open_rules(self._hub, self._context, source.config.rules, request, [path]) as root:
            return self._context.bundles.add(collect(root, [path])), normalize(path)


def _crashed(record: Record, crash: Crash) -> Effect:
    """A crash counts against the new rules, since the old ones have completed a run."""
    return Effect(record.id, record.id, Loss(record.id, "failed", "transform", "", crash.reason))
