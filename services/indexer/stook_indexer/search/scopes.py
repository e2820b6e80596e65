"""Finds the generations that a request is about: an environment's, a source's, or a run's."""

from dataclasses import dataclass

from sqlalchemy import select

from stook_client.models.indexer.search import Scope
from stook_fields.coverage import Coverage
from stook_index.values import Generation
from stook_indexer.environments.pointers import Environments
from stook_indexer.tables import GenerationStatus, generations
from stook_records.errors import NotFoundError
from stook_records.wording import did_you_mean
from stook_runtime.database import Database
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns


@dataclass(frozen=True, slots=True)
class Extent:
    generations: list[Generation]
    records: int
    coverage: Coverage


class Scopes:
    def __init__(
        self, database: Database, environments: Environments, repeats: UnchangedRuns
    ) -> None:
        self._database = database
        self._environments = environments
        self._repeats = repeats

    def extent(self, scope: Scope) -> Extent:
        runs = [self._repeats.original(scope.run)] if scope.run else self._runs(scope)
        query = select(generations).where(generations.c.run.in_(runs))
        with self._database.read() as connection:
            rows = connection.execute(query.order_by(generations.c.source)).all()
        if scope.run and not (rows and rows[0].status == GenerationStatus.READY):
            old = rows and rows[0].status == GenerationStatus.DROPPED
            why = "is too old: its records have been dropped" if old else "has published no records"
            raise NotFoundError(f"The run {scope.run} {why}.")
        return Extent(
            [Generation(row.source, row.run) for row in rows],
            sum(row.counts.passed for row in rows),
            sum((row.fields for row in rows), Coverage()),
        )

    def _runs(self, scope: Scope) -> list[str]:
        held = self._environments.holdings(scope.environment)
        if scope.source is None:
            return [each.run for each in held.values()]
        if scope.environment == "dev" and (run := self._environments.analysis(scope.source)):
            return [run]
        if scope.source not in held:
            advice = did_you_mean(scope.source, held)
            raise NotFoundError(
                f'{scope.environment} has nothing of a source "{scope.source}".{advice}'
            )
        return [held[scope.source].run]
