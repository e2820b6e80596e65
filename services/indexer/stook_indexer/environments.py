"""Environments: a generation per source, recorded in the database and then set as an alias."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, select

from stook_index import Index
from stook_index.values import ENVIRONMENTS, Environment, Generation
from stook_indexer.tables import generations, pointers
from stook_records.errors import OutageError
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

    def align(self, environment: Environment) -> list[Generation]:
        """Make the alias what the database says. This also finishes a move that a crash cut.

        If the index has lost any of the generations, give those and leave the alias alone.
        """
        with self._database.lock(f"alias.{environment}"):
            wanted = sorted(each.generation for each in self.holdings(environment).values())
            if not wanted or wanted == self._index.resolve(environment):
                return []
            if not (lost := self.lost(wanted)):
                self._index.point(environment, wanted)
            return lost

    def align_all(self) -> None:
        for environment in ENVIRONMENTS:
            if lost := self.align(environment):
                raise missing_from(environment, lost)

    def check(self) -> None:
        for environment in ENVIRONMENTS:
            if lost := self.lost([each.generation for each in self.holdings(environment).values()]):
                raise missing_from(environment, lost)

    def lost(self, wanted: Sequence[Generation]) -> list[Generation]:
        """Those that the index does not have whole."""
        with self._database.read() as connection:
            ready = set(connection.scalars(select(generations.c.run).filter_by(status="ready")))
        present = self._index.generations()
        return [each for each in wanted if each.run not in ready or each not in present]


def missing_from(environment: Environment, lost: Sequence[Generation]) -> OutageError:
    return OutageError(
        f"The index has lost what {environment} had of {', '.join(each.source for each in lost)}, "
        f"and {environment} cannot move without it. Replay and promote these sources, or reset "
        "the consumer group indexer.validated."
    )


def point(connection: Connection, environment: Environment, to: Sequence[Generation]) -> None:
    """Record a move. `Environments.align` carries it out."""
    for each in to:
        key = {"environment": environment, "source": each.source}
        previous = connection.scalar(select(pointers.c.run).filter_by(**key))
        if previous != each.run:
            upsert(connection, pointers, [key | {"run": each.run, "previous": previous}])
