"""Environments: a generation per source, recorded in the database and then set as an alias."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, select

from stook_index import Index
from stook_index.values import ENVIRONMENTS, Environment, Generation
from stook_indexer.tables import generations, pointers
from stook_runtime.database import Database, upsert


@dataclass(frozen=True, slots=True)
class Holding:
    """What an environment has of one source."""

    source: str
    run: str
    records: int

    @property
    def generation(self) -> Generation:
        return Generation(self.source, self.run)


class Environments:
    def __init__(self, database: Database, index: Index) -> None:
        self._database = database
        self._index = index

    def holdings(self, environment: Environment) -> dict[str, Holding]:
        query = (
            select(pointers.c.source, pointers.c.run, generations.c.counts)
            .join(generations, generations.c.run == pointers.c.run)
            .where(pointers.c.environment == environment)
        )
        with self._database.read() as connection:
            rows = connection.execute(query)
            return {row.source: Holding(row.source, row.run, row.counts.passed) for row in rows}

    def align(self, environment: Environment) -> None:
        """Make the alias what the database says. This also finishes a move that a crash cut."""
        with self._database.lock(f"alias.{environment}"):
            wanted = sorted(each.generation for each in self.holdings(environment).values())
            if wanted and wanted != self._index.resolve(environment):
                self._index.point(environment, wanted)

    def align_all(self) -> None:
        for environment in ENVIRONMENTS:
            self.align(environment)


def point(connection: Connection, environment: Environment, to: Sequence[Generation]) -> None:
    """Record a move. `Environments.align` carries it out."""
    rows = [{"environment": environment, "source": each.source, "run": each.run} for each in to]
    upsert(connection, pointers, rows)
