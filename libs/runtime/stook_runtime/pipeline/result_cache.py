"""Reuses an earlier run's results for the records that have not changed.

Every record still crosses every topic, so a stage that lacks a result simply does the work.
"""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from types import GenericAlias
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter
from pydantic_core import to_json

from stook_records import Batch, Publication, Record, Run
from stook_runtime.pipeline.result_block import ResultBlock, pack_block, unpack_block
from stook_runtime.process.workers import Crash, SafeMap

Result = TypeVar("Result")

_DIGEST_LENGTH = 32


@cache
def versions() -> str:
    """Gives the versions of the code that decides what becomes of a record."""
    return ", ".join(f"{name} {version(name)}" for name in ("stook", "saxonche", "lxml"))


def recipe_of(run: Run) -> bytes:
    """Gives all that a result depends on, except the record and the versions."""
    return to_json([run.source, run.organization, run.rules, run.publishing, run.identifier_prefix])


class ResultCache(Generic[Result]):
    """A batch's results. In a block, each stands as JSON after a hash of all that went into it.

    `known` has the earlier results that still hold, and `changed` the other records.
    """

    def __init__(self, kind: Any, batch: Batch, earlier: Iterable[ResultBlock]) -> None:
        self._kind = kind
        self._batch = batch
        self._digests = _digests(batch)
        lines = {key: line for block in earlier for key, line in unpack_block(block).items()}
        self._lines = {
            key: lines[key]
            for key, digest in self._digests.items()
            if lines.get(key, b"").startswith(digest)
        }
        self.known: dict[str, Result] = dict(
            zip(self._lines, results_in(kind, self._lines.values()), strict=True)
        )
        self.changed = [each for each in batch.records if each.id not in self._lines]

    def block(self, made: Mapping[str, Result]) -> ResultBlock | None:
        """The known results with some new ones."""
        dump = _adapter(self._kind).dump_json
        return pack_block(
            self._lines | {key: self._digests[key] + dump(e) for key, e in made.items()}
        )

    def complete(
        self, work: Callable[[Sequence[Record]], Sequence[Result]], each: SafeMap
    ) -> tuple[list[Result | Crash], ResultBlock | None]:
        """A result for every record, and the block to keep."""
        ids = [record.id for record in self.changed]
        made: dict[str, Result | Crash] = dict(zip(ids, each(work, self.changed), strict=True))
        # A crash may be the machine's fault, or be cured by a higher limit.
        lasting = {key: result for key, result in made.items() if not isinstance(result, Crash)}
        made.update(self.known)
        return [made[record.id] for record in self._batch.records], self.block(lasting)


def results_in(kind: Any, lines: Iterable[bytes]) -> list[Any]:
    listed = b"[%s]" % b",".join(line[_DIGEST_LENGTH:] for line in lines)
    return list(_adapter(GenericAlias(list, kind)).validate_json(listed))


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _digests(batch: Batch) -> dict[str, bytes]:
    start = hashlib.sha256(versions().encode() + recipe_of(batch.run))
    dump, digests = _adapter(Publication).serializer.to_json, {}
    for record in batch.records:
        digest = start.copy()
        digest.update(dump(record.publication) if record.publication else b"{}")
        digest.update(record.xml.encode())
        digests[record.id] = digest.hexdigest()[:_DIGEST_LENGTH].encode()
    return digests
