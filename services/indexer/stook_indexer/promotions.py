"""Putting what `dev` has in `prod`. Only pointers move; nothing is indexed again."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Literal

from stook_index import Index
from stook_indexer.changes import Changes
from stook_indexer.environments import Environments, Holding, missing_from, point
from stook_records import PromotionHeld, Topic
from stook_records.errors import NotFoundError
from stook_records.suggestions import did_you_mean
from stook_runtime.service import Context


@dataclass(frozen=True, slots=True)
class Promotion:
    """`objection` says why a source is held, or would have been without `force`."""

    source: str
    run: str
    status: Literal["promoted", "held"]
    objection: str | None
    records: int
    added: int
    changed: int
    removed: int
    unchanged: int


class Promotions:
    def __init__(self, context: Context, index: Index, environments: Environments) -> None:
        self._database = context.database
        self._bus = context.bus
        self._index = index
        self._environments = environments

    def promote(self, sources: Sequence[str], force: bool) -> list[Promotion]:
        """Move all the sources, or none."""
        with self._database.lock("promotion"):
            dev, prod = self._environments.holdings("dev"), self._environments.holdings("prod")
            chosen = [_find(source, dev) for source in dict.fromkeys(sources)]
            if lost := self._environments.lost([each.generation for each in chosen]):
                raise missing_from("dev", lost)
            promotions = [self._weigh(prod.get(each.source), each) for each in chosen]
            if not force and any(each.objection for each in promotions):
                for each in promotions:
                    if each.objection:
                        self._bus.publish(
                            Topic.RUNS, PromotionHeld(each.run, each.source, each.objection)
                        )
                return [replace(each, status="held") for each in promotions]
            with self._database.write() as connection:
                point(connection, "prod", [each.generation for each in chosen])
        if lost := self._environments.align("prod"):
            raise missing_from("prod", lost)
        return promotions

    def _weigh(self, old: Holding | None, new: Holding) -> Promotion:
        if old is None or self._environments.lost([old.generation]):
            changes = Changes(added=new.records)
        else:
            changes = Changes.between(*(self._index.entries(h.generation) for h in (old, new)))
        objection = changes.objection()
        return Promotion(new.source, new.run, "promoted", objection, new.records, **asdict(changes))


def _find(source: str, dev: dict[str, Holding]) -> Holding:
    if source not in dev:
        advice = did_you_mean(source, dev) or f" Run it first: stook run {source}"
        raise NotFoundError(f'dev has nothing of a source "{source}" to promote.{advice}')
    return dev[source]
