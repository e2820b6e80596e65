"""Building a generation from batches that come in any order, to any replica, perhaps twice."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import Row, delete, func, select, update

from stook_fields.coverage import Coverage
from stook_index import Index
from stook_index.values import Document, Generation
from stook_indexer.alterations import as_named_now
from stook_indexer.documents import documents_of
from stook_indexer.environments import Environments
from stook_indexer.losses import keep
from stook_indexer.moves import Moves
from stook_indexer.retention import Retention
from stook_indexer.sealing import seal
from stook_indexer.tables import batches, generations
from stook_records import (
    Batch,
    End,
    Event,
    Loss,
    Record,
    Run,
    RunDone,
    RunExpired,
    RunFailed,
    RunStopped,
    StopAsked,
    Topic,
)
from stook_records.errors import OutageError
from stook_runtime.database import upsert
from stook_runtime.service import Context, part_of_run, pass_on
from stook_runtime.workers import Crash


class Generations:
    def __init__(
        self,
        context: Context,
        index: Index,
        environments: Environments,
        retention: Retention,
        moves: Moves,
    ) -> None:
        self._context = context
        self._database = context.database
        self._index = index
        self._environments = environments
        self._retention = retention
        self._moves = moves

    def receive(self, event: Event) -> None:
        part = part_of_run(event, Topic.VALIDATED)
        if not (run := as_named_now(self._database, part.run)):
            self._context.bus.publish(Topic.RUNS, RunExpired(part.run.id))
            return
        part = replace(part, run=run)
        records = part.records if isinstance(part, Batch) else ()
        has_rules = run.rules.formats or run.rules.mapping
        folder = self._context.bundles.folder(run.rules.bundle) if has_rules else Path()
        documents = self._context.workers.map(partial(documents_of, folder, run), records, run.id)
        # The lock keeps a batch that comes twice from changing a generation that is sealed.
        with self._database.lock(f"source.{run.source}"):
            if as_named_now(self._database, run) != run:
                raise OutageError(f"{run.source} has just been renamed or deleted.")  # Try again.
            if self._open(run).status == "building":
                if isinstance(part, Batch):
                    self._add(part, documents)
                else:
                    self._update(run, batches=part.batches)
                if self._is_whole(run):
                    seal(self._database, self._index, self._environments, run)
            row = self._open(run)
        if row.status != "building":
            self._announce(run, row)

    def hear(self, event: Event) -> None:
        """Stop a run when asked, unless its generation is sealed."""
        if not isinstance(event, StopAsked):
            return
        if not (run := as_named_now(self._database, event.run)):
            return
        with self._database.lock(f"source.{run.source}"):
            with self._database.write() as connection:
                row = connection.execute(select(generations).filter_by(run=run.id)).first()
                if row and (row.published or row.status not in ("new", "building", "stopped")):
                    return
                upsert(connection, generations, [_row(run, "stopped", published=False)])
            self._index.drop(_generation(run))
        self._context.bus.publish(Topic.RUNS, RunStopped(run.id))

    def _open(self, run: Run) -> Row[*tuple[Any, ...]]:
        """The generation's row. One that is new, or that the index has lost, starts afresh."""
        with self._database.read() as connection:
            row = connection.execute(select(generations).filter_by(run=run.id)).first()
        if row and row.status in ("empty", "stopped", "dropped"):
            return row
        if row and row.status != "new" and _generation(run) in self._index.generations():
            return row
        with self._database.write() as connection:
            upsert(connection, generations, [_row(run, "new", bool(row and row.published))])
            connection.execute(delete(batches).filter_by(run=run.id))
        self._index.create(_generation(run))
        self._update(run, status="building")
        return self._open(run)

    def _update(self, run: Run, **values: object) -> None:
        with self._database.write() as connection:
            connection.execute(update(generations).filter_by(run=run.id).values(**values))

    def _add(self, batch: Batch, documents: Sequence[Document | Loss | Crash]) -> None:
        run = batch.run
        made = [each for each in documents if isinstance(each, Document)]
        self._index.add(_generation(run), made)
        coverage = Coverage.of(each.stored.fields for each in made)
        indexed = batch.after(
            _outcome(record, document)
            for record, document in zip(batch.records, documents, strict=True)
        )
        pass_on(self._context.bus, Topic.INDEXED, indexed.without_xml())
        with self._database.write() as connection:
            keep(connection, run.id, indexed.losses)
            row = {"run": run.id, "sequence": batch.sequence, "counts": indexed.counts}
            upsert(connection, batches, [row | {"fields": coverage}])

    def _is_whole(self, run: Run) -> bool:
        arrived = select(func.count()).where(batches.c.run == run.id).scalar_subquery()
        query = select(generations.c.batches == arrived).where(generations.c.run == run.id)
        with self._database.read() as connection:
            return bool(connection.scalar(query))

    def _announce(self, run: Run, row: Row[*tuple[Any, ...]]) -> None:
        bus = self._context.bus
        if row.status == "ready":
            self._environments.align("dev")
            promotion = self._moves.promote_if_due(run) if row.promotion else None
            self._retention.apply()
            bus.publish(Topic.INDEXED, End(run, row.batches))
            bus.publish(Topic.RUNS, RunDone(run.id, row.counts, promotion))
        elif row.status == "dropped":  # After a reset, other services have stored its rows again.
            bus.publish(Topic.RUNS, RunExpired(run.id))
        elif row.status == "empty":
            error = (
                f"Not one of the {row.counts.harvested:,} harvested records can be published, "
                "so the feed is unchanged."
            )
            bus.publish(Topic.RUNS, RunFailed(run.id, error, row.counts))


def _generation(run: Run) -> Generation:
    return Generation(run.source, run.id)


def _outcome(record: Record, document: Document | Loss | Crash) -> Record | Loss:
    if isinstance(document, Crash):
        return Loss(record.id, "failed", "index", "index-error", document.reason)
    return document if isinstance(document, Loss) else record


def _row(run: Run, status: str, published: bool) -> dict[str, object]:
    key = {"run": run.id, "source": run.source, "started": run.started}
    key |= {"organization": run.organization, "trial": run.trial, "analysis": run.analysis}
    return key | {"status": status, "published": published}
