"""Does the indexer's part in renaming and deleting a source.

One transaction decides: it records the alteration and moves the pointers. The steps before it only
copy, and the steps after it only clean up, so a crash loses nothing. The alteration's row stays, so
that a redelivered event gets the same answer, and old batches find their source's present name.
"""

from functools import partial

from sqlalchemy import Connection, delete, insert, select, update

from stook_index import Index
from stook_index.values import ENVIRONMENTS, Generation, Provenance
from stook_indexer.environments.pointers import Environments, generation_of, missing_from
from stook_indexer.generations.retention import Retention
from stook_indexer.tables import alterations, changes, generations, history, pointers, repeats
from stook_records import AlterationAnswered, AlterationAsked, Event, Topic
from stook_runtime.service import Context


class AlterationHandler:
    def __init__(
        self, context: Context, index: Index, environments: Environments, retention: Retention
    ) -> None:
        self._database = context.database
        self._bus = context.bus
        self._index = index
        self._environments = environments
        self._retention = retention

    def handle_event(self, asked: Event) -> None:
        if not isinstance(asked, AlterationAsked):
            return
        ours = select(alterations).filter_by(id=asked.id)
        with self._database.lock("moves"), self._database.lock(f"source.{asked.source}"):
            with self._database.read() as connection:
                row = connection.execute(ours).first()
            refusal = row.refusal if row else self._decide(asked)
            if not refusal and not (row and row.tidied):
                self._clean_up(asked)
        self._bus.publish(Topic.RUNS, AlterationAnswered(asked.id, refusal))

    def _decide(self, asked: AlterationAsked) -> str | None:
        refusal, runs = self._refusal(asked), self._organizations(asked.source, asked)
        if asked.new_name and not refusal:
            for old in self._index.generations():
                if old.source == asked.source and old.run in runs:
                    self._copy(old, Generation(asked.new_name, old.run), runs[old.run])
        record = {"id": asked.id, "source": asked.source, "new_name": asked.new_name}
        with self._database.write() as connection:
            connection.execute(
                insert(alterations).values(at=asked.at, refusal=refusal, tidied=False), record
            )
            if not refusal:
                _repoint(connection, asked, list(runs))
        return refusal

    def _refusal(self, asked: AlterationAsked) -> str | None:
        name = asked.source
        if not asked.new_name and name in self._environments.holdings("prod"):
            return (
                f"{name} cannot be deleted while prod has it. To withdraw its records, which "
                f"harvesters will then delete: stook unpublish {name}"
            )
        for environment in ENVIRONMENTS:
            held = self._environments.holdings(environment)
            if not asked.new_name:
                held.pop(name, None)
            if lost := self._environments.lost([generation_of(each) for each in held.values()]):
                return str(missing_from(environment, lost))
        return None

    def _organizations(self, source: str, asked: AlterationAsked) -> dict[str, str]:
        """Each earlier run's organization. A later run belongs to a new source with this name."""
        query = select(generations).filter_by(source=source)
        with self._database.read() as connection:
            rows = connection.execute(query.where(generations.c.started < asked.at))
            return {row.run: row.organization for row in rows}

    def _copy(self, old: Generation, new: Generation, organization: str) -> None:
        self._index.commit(old)
        self._index.create(new)
        for stored in self._index.records(old):
            self._index.add(
                new, self._index.segment_of(stored, Provenance(new.source, organization))
            )
        self._index.commit(new)

    def _clean_up(self, asked: AlterationAsked) -> None:
        self._environments.align_all()
        runs = list(self._organizations(asked.new_name or asked.source, asked))
        drop = self._index.drop if asked.new_name else partial(self._retention.drop, deleted=True)
        for run in runs:
            drop(Generation(asked.source, run))
        with self._database.write() as connection:
            if not asked.new_name:
                connection.execute(delete(repeats).where(repeats.c.same_as.in_(runs)))
                for table in (changes, generations):
                    connection.execute(delete(table).where(table.c.run.in_(runs)))
                connection.execute(delete(pointers).filter_by(source=asked.source, run=None))
            connection.execute(update(alterations).filter_by(id=asked.id).values(tidied=True))


def _repoint(connection: Connection, asked: AlterationAsked, runs: list[str]) -> None:
    old, new = asked.source, asked.new_name
    is_ours = (pointers.c.source == old) & (pointers.c.run.is_(None) | pointers.c.run.in_(runs))
    if new is None:
        connection.execute(update(pointers).where(is_ours).values(run=None, earlier=[]))
        return
    # When a lost datastore is filled again from the topics, later runs may have come first.
    taken = connection.scalars(select(pointers.c.environment).filter_by(source=new)).all()
    connection.execute(delete(pointers).where(is_ours, pointers.c.environment.in_(taken)))
    connection.execute(update(pointers).where(is_ours).values(source=new))
    for table in (changes, generations):
        connection.execute(update(table).where(table.c.run.in_(runs)).values(source=new))
    connection.execute(update(history).filter_by(source=old).values(source=new))
