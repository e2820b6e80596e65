"""Building a generation from batches that come in any order, to any replica, perhaps twice."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from sqlalchemy import Connection, Row, delete, exists, func, select, update

from stook_index import Index
from stook_index.values import Document, Generation
from stook_indexer.documents import documents_of
from stook_indexer.duplicates import duplicates_among
from stook_indexer.environments import Environments, point
from stook_indexer.retention import Retention
from stook_indexer.tables import batches, generations, losses
from stook_records import (
    Batch,
    Counts,
    End,
    Event,
    Loss,
    Run,
    RunDone,
    RunExpired,
    RunFailed,
    RunStopped,
    StopAsked,
    Topic,
)
from stook_records.errors import StookError
from stook_runtime.chunks import chunks
from stook_runtime.database import upsert
from stook_runtime.paging import Page, Window, page_of_rows
from stook_runtime.service import Context, part_of_run, pass_on
from stook_runtime.workers import Crash


class Generations:
    def __init__(
        self, context: Context, index: Index, environments: Environments, retention: Retention
    ) -> None:
        self._context = context
        self._database = context.database
        self._index = index
        self._environments = environments
        self._retention = retention

    def receive(self, event: Event) -> None:
        part = part_of_run(event, Topic.VALIDATED)
        run = part.run
        records = part.records if isinstance(part, Batch) else ()
        documents = self._context.workers.map(partial(documents_of, run), records, run.id)
        # The lock keeps a batch that comes twice from changing a generation that is sealed.
        with self._database.lock(f"source.{run.source}"):
            if self._open(run).status == "building":
                if isinstance(part, Batch):
                    self._add(part, documents)
                else:
                    self._update(run, batches=part.batches)
                if self._is_whole(run):
                    self._seal(run)
            row = self._open(run)
        if row.status != "building":
            self._announce(run, row)

    def hear(self, event: Event) -> None:
        """Stop a run when asked, unless its generation is sealed."""
        if not isinstance(event, StopAsked):
            return
        run = event.run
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

    def _add(self, batch: Batch, documents: Sequence[Document | Crash]) -> None:
        run = batch.run
        self._index.add(
            _generation(run), [each for each in documents if isinstance(each, Document)]
        )
        indexed = batch.after(
            Loss(record.id, "failed", "index", "index-error", document.reason)
            if isinstance(document, Crash)
            else record
            for record, document in zip(batch.records, documents, strict=True)
        )
        pass_on(self._context.bus, Topic.INDEXED, indexed.without_xml())
        with self._database.write() as connection:
            _keep(connection, run, [loss for loss in indexed.losses if loss.step == "index"])
            row = {"run": run.id, "sequence": batch.sequence, "counts": indexed.counts}
            upsert(connection, batches, [row])

    def _is_whole(self, run: Run) -> bool:
        arrived = select(func.count()).where(batches.c.run == run.id).scalar_subquery()
        query = select(generations.c.batches == arrived).where(generations.c.run == run.id)
        with self._database.read() as connection:
            return bool(connection.scalar(query))

    def _seal(self, run: Run) -> None:
        generation = _generation(run)
        self._index.commit(generation)
        # Every duplicate is on record before any is removed, so a crash cannot lose count of one.
        for duplicates in chunks(duplicates_among(self._index.entries(generation))):
            with self._database.write() as connection:
                _keep(connection, run, duplicates)
        removed = 0
        for ids in self._duplicate_ids(run):
            self._index.remove(generation, ids)
            removed += len(ids)
        with self._database.read() as connection:
            sent = sum(connection.scalars(select(batches.c.counts).filter_by(run=run.id)), Counts())
        counts = replace(sent, duplicates=sent.duplicates + removed, passed=sent.passed - removed)
        if (stored := self._index.commit(generation)) != counts.passed:
            raise StookError(f"The index holds {stored:,} records and not {counts.passed:,}.")
        sealed = update(generations).filter_by(run=run.id).values(counts=counts)
        with self._database.write() as connection:
            published = bool(stored) and not run.trial
            if published and _is_news(connection, run):
                point(connection, "dev", [generation])
            status = "ready" if stored else "empty"
            connection.execute(sealed.values(status=status, published=published))

    def _duplicate_ids(self, run: Run) -> Iterator[Sequence[str]]:
        query = select(losses.c.id).filter_by(run=run.id, fate="duplicate").order_by(losses.c.id)
        last = ""
        while True:
            with self._database.read() as connection:
                ids = connection.scalars(query.where(losses.c.id > last).limit(1000)).all()
            if not ids:
                return
            yield ids
            last = ids[-1]

    def _announce(self, run: Run, row: Row[*tuple[Any, ...]]) -> None:
        bus = self._context.bus
        if row.status == "ready":
            self._environments.align("dev")
            self._retention.apply()
            bus.publish(Topic.INDEXED, End(run, row.batches))
            bus.publish(Topic.RUNS, RunDone(run.id, row.counts))
        elif row.status == "dropped":  # After a reset, other services have stored its rows again.
            bus.publish(Topic.RUNS, RunExpired(run.id))
        elif row.status == "empty":
            error = (
                f"Not one of the {row.counts.harvested:,} harvested records can be published, "
                "so the feed is unchanged."
            )
            bus.publish(Topic.RUNS, RunFailed(run.id, error, row.counts))

    def losses(self, run: str, window: Window) -> Page[Loss]:
        with self._database.read() as connection:
            return page_of_rows(
                connection,
                select(losses).filter_by(run=run),
                [losses.c.id],
                window,
                lambda row: Loss(row.id, row.fate, "index", row.cause, row.reason),
            )


def _generation(run: Run) -> Generation:
    return Generation(run.source, run.id)


def _row(run: Run, status: str, published: bool) -> dict[str, object]:
    key = {"run": run.id, "source": run.source, "started": run.started}
    return key | {"status": status, "published": published}


def _keep(connection: Connection, run: Run, lost: Sequence[Loss]) -> None:
    rows = [
        {
            "run": run.id,
            "id": each.id,
            "fate": each.fate,
            "cause": each.cause,
            "reason": each.reason,
        }
        for each in lost
    ]
    upsert(connection, losses, rows)


def _is_news(connection: Connection, run: Run) -> bool:
    """Whether neither this run nor a later one was published. Old events never move `dev` back."""
    published = exists().where(
        generations.c.source == run.source,
        generations.c.started >= run.started,
        generations.c.published,
    )
    return not connection.scalar(select(published))
