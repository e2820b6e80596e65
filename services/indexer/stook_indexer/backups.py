"""Backs up and restores the indexer's generations with their records, pointers and history.

A restore builds the generations first, and then moves each environment in one step.
"""

from collections.abc import Collection, Iterator
from pathlib import Path

from pydantic import TypeAdapter
from sqlalchemy import Connection, select, update

from stook_client.models.backups import BackupRequest, RestoreRequest
from stook_index import Index
from stook_index.values import ENVIRONMENTS, Generation, Provenance, Stored
from stook_indexer.environments.pointers import Environments, generation_of, holdings_in, point
from stook_indexer.tables import (
    TASKS,
    GenerationStatus,
    alterations,
    batches,
    changes,
    distinct_values,
    generations,
    history,
    losses,
    metadata,
    pointers,
    repeats,
    shapes,
)
from stook_records.errors import ConflictError, InvalidError
from stook_runtime.backups import rows
from stook_runtime.backups.handler import BackupHandler
from stook_runtime.backups.layout import Layout
from stook_runtime.backups.parts import Part
from stook_runtime.database import Database
from stook_runtime.tasks.queue import Job

LAYOUT = Layout(
    metadata,
    Path(__file__).with_name("migrations"),
    TASKS,
    sources=[changes.c.source, generations.c.source, history.c.source, pointers.c.source],
    parents=[
        (column, generations.c.run) for column in (batches.c.run, losses.c.run, repeats.c.same_as)
    ],
    left_out=[alterations, distinct_values, shapes],
    serials={history: "number"},
)

_BATCH = TypeAdapter(list[Stored])  # A line of a generation's file.


class IndexerBackups(BackupHandler):
    def __init__(self, database: Database, index: Index, environments: Environments) -> None:
        super().__init__(database, LAYOUT)
        self._index = index
        self._environments = environments

    def dump(self, request: BackupRequest, part: Part, job: Job) -> list[str]:
        super().dump(request, part, job)
        saved = sorted(_ready(part.tables, request.sources).keys() & self._index.generations())
        for environment in ENVIRONMENTS:
            for holding in holdings_in(part.tables, environment).values():
                if generation_of(holding) not in saved:
                    raise ConflictError(
                        f"The index has lost what {environment} has of {holding.source}, so a "
                        "backup would lack it. See: stook doctor"
                    )
        for generation in job.track(saved, len(saved)):
            with part.files.open(_member(generation), "w", force_zip64=True) as file:
                for batch in self._index.records(generation):
                    file.write(_BATCH.dump_json(batch) + b"\n")
                    job.advance(0)
        return []

    def load(self, request: RestoreRequest, part: Part, job: Job) -> list[str]:
        ready, members = _ready(part.tables, request.sources), set(part.files.namelist())
        saved = [each for each in ready if _member(each) in members]
        lacking = self._environments.lost(saved)
        # Mark the lost generations as not ready, so that no alias points at one that is half
        # rebuilt.
        with self.database.write() as connection:
            rebuilt = generations.c.run.in_([each.run for each in lacking])
            unready = (
                update(generations)
                .filter_by(status=GenerationStatus.READY)
                .values(status=GenerationStatus.NEW)
            )
            connection.execute(unready.where(rebuilt))
        before = self.survey(request.sources)
        for generation in job.track(lacking, len(lacking)):
            self._build(generation, *ready[generation], _batches(part, generation, job))
        with self.database.lock("moves"):
            if self.survey(request.sources) != before:
                raise ConflictError(
                    "The sources were run or moved while they were being restored. Restore them "
                    "again, with --replace."
                )
            with self.database.write() as connection:
                self._replace(connection, request, part)
            self._align()
            for each in self._index.generations() - set(saved):
                if each.source in request.sources:
                    self._drop_if_unknown(each)
        return []

    def _build(
        self, generation: Generation, organization: str, size: int, saved: Iterator[list[Stored]]
    ) -> None:
        self._index.create(generation)
        provenance = Provenance(generation.source, organization)
        for batch in saved:
            self._index.add(generation, self._index.segment_of(batch, provenance))
        if (stored := self._index.commit(generation)) != size:
            raise InvalidError(
                f"The backup gave {stored:,} records of {generation.name}, and not {size:,}."
            )

    def _replace(self, connection: Connection, request: RestoreRequest, part: Part) -> None:
        ours = select(pointers.c.environment, pointers.c.source)
        ours = ours.where(LAYOUT.rows_of(pointers, request.sources))
        held = set(connection.execute(ours))
        rows.replace(LAYOUT, part.tables, connection, request.sources)
        # Withdraw these sources explicitly, because an environment with no pointers keeps its
        # alias.
        for environment, source in held - set(connection.execute(ours)):
            point(connection, environment, source, None, back=False)

    def _align(self) -> None:
        for environment in ENVIRONMENTS:
            if lost := self._environments.align(environment):
                raise ConflictError(
                    f"{environment} cannot move while the index lacks {lost[0].name}. Restore "
                    "that source too, or see: stook doctor"
                )

    def _drop_if_unknown(self, generation: Generation) -> None:
        with self.database.lock(f"source.{generation.source}"):
            with self.database.read() as connection:
                status = select(generations.c.status).filter_by(run=generation.run)
                is_unknown = connection.scalar(status) in (None, GenerationStatus.DROPPED)
            if is_unknown:
                self._index.drop(generation)


def _ready(database: Database, sources: Collection[str]) -> dict[Generation, tuple[str, int]]:
    """The ready generations, each with its organization and its number of records."""
    query = select(generations).filter_by(status=GenerationStatus.READY)
    with database.read() as connection:
        found = connection.execute(query.where(generations.c.source.in_(list(sources))))
        return {Generation(r.source, r.run): (r.organization, r.counts.passed) for r in found}


def _batches(part: Part, generation: Generation, job: Job) -> Iterator[list[Stored]]:
    with part.files.open(_member(generation)) as file:
        for line in file:
            yield _BATCH.validate_json(line)
            job.advance(0)


def _member(generation: Generation) -> str:
    return f"generations/{generation.name}.jsonl"
