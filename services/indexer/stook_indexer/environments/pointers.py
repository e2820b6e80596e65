"""Records which generation of each source an environment has, and sets its alias to match."""

from collections.abc import Sequence
from datetime import UTC, datetime

from sqlalchemy import Connection, select

from stook_client.models.indexer.environments import Holding
from stook_index import Index
from stook_index.values import ENVIRONMENTS, Generation
from stook_indexer.environments.preparation import PrepareFeeds
from stook_indexer.tables import GenerationStatus, generations, pointers
from stook_records.errors import ConflictError, NotFoundError, OutageError
from stook_records.feeds import Environment
from stook_records.wording import did_you_mean
from stook_runtime.database import Database, upsert

_MOST_ROLLBACKS = 100


class Environments:
    def __init__(self, database: Database, index: Index, prepare: PrepareFeeds) -> None:
        self._database = database
        self._index = index
        self._prepare = prepare

    def holdings(self, environment: Environment) -> dict[str, Holding]:
        return holdings_in(self._database, environment)

    def analysis(self, source: str) -> str | None:
        """An analysis source's last whole run, which no environment holds. Otherwise None."""
        whole = select(generations).filter_by(source=source, status=GenerationStatus.READY)
        whole = whole.where(generations.c.analysis | ~generations.c.trial)
        with self._database.read() as connection:
            last = connection.execute(whole.order_by(generations.c.started.desc()).limit(1)).first()
        return last.run if last and last.analysis else None

    def is_withdrawn(self, environment: Environment, source: str) -> bool:
        query = select(pointers).filter_by(environment=environment, source=source, run=None)
        with self._database.read() as connection:
            return connection.execute(query).first() is not None

    def earlier(self, environment: Environment, source: str) -> Holding | None:
        """What a rollback goes back to: a generation, or the source's absence."""
        with self._database.read() as connection:
            rows = connection.execute(select(pointers).filter_by(environment=environment))
            stacks = {row.source: row.earlier for row in rows}
            if source not in stacks:
                advice = did_you_mean(source, stacks)
                raise NotFoundError(f'{environment} has never had a source "{source}".{advice}')
            if not stacks[source]:
                raise ConflictError(
                    f"{environment} had nothing earlier of {source} to go back to. To withdraw "
                    f"it: stook unpublish {source} --env {environment}"
                )
            if (run := stacks[source][0]) is None:
                return None
            row = connection.execute(select(generations).filter_by(run=run)).one()
        if row.status == GenerationStatus.DROPPED:
            raise ConflictError(
                f"The run {run} of {source} is too old: its generation has been dropped. "
                "STOOK_KEEP_GENERATIONS says how many are kept."
            )
        return Holding(source, run, row.counts.passed)

    def align(self, environment: Environment) -> list[Generation]:
        """Set the alias to match the database. This also finishes an interrupted move.

        The feeds of `prod` are prepared first, so that they need not stop when its alias moves.

        If the index has lost any of the generations, give those and leave the alias alone.
        """
        with self._database.lock(f"alias.{environment}"):
            wanted = self._wanted(environment)
            with self._database.read() as connection:
                # A datastore that has lost its data must not withdraw every source.
                known = connection.scalar(
                    select(pointers.c.source).filter_by(environment=environment).limit(1)
                )
            if not known or wanted == self._index.resolve(environment):
                return []
            if environment == "prod" and not self.lost(wanted):
                self._prepare(wanted)
                if self.lost(wanted):  # Later moves have let one of them be dropped meanwhile.
                    wanted = self._wanted(environment)
            if not (lost := self.lost(wanted)):
                self._index.point(environment, wanted)
            return lost

    def _wanted(self, environment: Environment) -> list[Generation]:
        return [generation_of(each) for each in self.holdings(environment).values()]

    def align_all(self) -> None:
        for environment in ENVIRONMENTS:
            if lost := self.align(environment):
                raise missing_from(environment, lost)

    def check(self) -> None:
        for environment in ENVIRONMENTS:
            if lost := self.lost(self._wanted(environment)):
                raise missing_from(environment, lost)

    def lost(self, wanted: Sequence[Generation]) -> list[Generation]:
        """The wanted generations that are missing from the index, or incomplete."""
        with self._database.read() as connection:
            ready = set(
                connection.scalars(
                    select(generations.c.run).filter_by(status=GenerationStatus.READY)
                )
            )
        present = self._index.generations()
        return [each for each in wanted if each.run not in ready or each not in present]


def holdings_in(database: Database, environment: Environment) -> dict[str, Holding]:
    """Ordered by their last moves, from which a feed tells which source had an id first."""
    query = (
        select(pointers.c.source, pointers.c.run, generations.c.counts)
        .join(generations, generations.c.run == pointers.c.run)
        .where(pointers.c.environment == environment)
        .order_by(pointers.c.moved, pointers.c.source)
    )
    with database.read() as connection:
        rows = connection.execute(query)
        return {row.source: Holding(row.source, row.run, row.counts.passed) for row in rows}


def missing_from(environment: Environment, lost: Sequence[Generation]) -> OutageError:
    return OutageError(
        f"The index has lost what {environment} had of {', '.join(each.source for each in lost)}, "
        f"and {environment} cannot move without it. Replay and promote these sources, or reset "
        "the consumer group indexer.validated."
    )


def point(
    connection: Connection, environment: Environment, source: str, run: str | None, back: bool
) -> str | None:
    """Record a move, and return the run that it replaces. `Environments.align` applies it."""
    key = {"environment": environment, "source": source}
    row = connection.execute(select(pointers).filter_by(**key).with_for_update()).first()
    earlier = [] if row is None else row.earlier[1:] if back else [row.run, *row.earlier]
    state = {"run": run, "moved": datetime.now(UTC), "earlier": earlier[:_MOST_ROLLBACKS]}
    upsert(connection, pointers, [key | state])
    return row.run if row else None


def generation_of(holding: Holding) -> Generation:
    return Generation(holding.source, holding.run)
