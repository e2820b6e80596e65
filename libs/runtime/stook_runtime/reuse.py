"""Taking over an earlier run's results for the records that have not changed.

Every record still crosses every topic, so a stage that lacks a result simply does the work.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from types import GenericAlias
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter
from pydantic_core import to_json
from sqlalchemy import Connection, Table

from stook_records import Batch, Publication, Record, Run
from stook_records.packing import fingerprint
from stook_runtime.service import Context
from stook_runtime.shelves import Shelf
from stook_runtime.workers import Crash

Result = TypeVar("Result")

_PUBLICATION: TypeAdapter[Publication | None] = TypeAdapter(Publication | None)


@cache
def versions() -> str:
    """Of the code that decides what becomes of a record."""
    return ", ".join(f"{name} {version(name)}" for name in ("stook", "saxonche", "lxml"))


def recipe_of(run: Run) -> bytes:
    """All that a result depends on, but for the record and the versions."""
    return to_json([run.source, run.organization, run.rules, run.publishing, run.identifier_prefix])


@dataclass(frozen=True, slots=True)
class Recalled(Generic[Result]):
    """By id: each record's hash, and the results that still hold."""

    digests: dict[str, str]
    known: dict[str, Result]


class Results(Generic[Result]):
    """What a stage made of each record, with a hash of all that went into that."""

    def __init__(self, context: Context, table: Table, kind: Any, **keys: str) -> None:
        self._context = context
        self._shelf: Shelf[tuple[str, Result]] = Shelf(
            context.database, table, GenericAlias(tuple, (str, kind)), **keys
        )

    def make(
        self, batch: Batch, work: Callable[[Sequence[Record]], Sequence[Result]]
    ) -> list[Result | Crash]:
        """A result for each record. Only those that changed go to a worker."""
        recalled = self.recall(batch, batch.run.earlier)
        changed = [each for each in batch.records if each.id not in recalled.known]
        made = self._context.workers.map(work, changed, batch.run.id)
        results = recalled.known | {r.id: each for r, each in zip(changed, made, strict=True)}
        # A crash may be the machine's fault, or be cured by a higher limit.
        lasting = {key: each for key, each in results.items() if not isinstance(each, Crash)}
        with self._context.database.write() as connection:
            self.keep(connection, batch, recalled, lasting)
        return [results[each.id] for each in batch.records]

    def recall(self, batch: Batch, earlier: str | None) -> Recalled[Result]:
        digests = _digests(batch)
        kept = self._shelf.get(earlier, digests) if earlier else {}
        known = {key: result for key, (digest, result) in kept.items() if digest == digests[key]}
        return Recalled(digests, known)

    def keep(
        self,
        connection: Connection,
        batch: Batch,
        recalled: Recalled[Result],
        results: Mapping[str, Result],
    ) -> None:
        values = {key: (recalled.digests[key], result) for key, result in results.items()}
        self._shelf.put(connection, batch, values)

    def get(self, run: str, record: str) -> Result | None:
        return next((result for _, result in self._shelf.get(run, [record]).values()), None)

    def ids(self, run: str) -> Iterator[str]:
        return self._shelf.ids(run)


def _digests(batch: Batch) -> dict[str, str]:
    start = fingerprint(versions().encode() + recipe_of(batch.run)).encode()
    return {
        each.id: fingerprint(start + _PUBLICATION.dump_json(each.publication) + each.xml.encode())
        for each in batch.records
    }
