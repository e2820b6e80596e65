"""Promotes, rolls back and withdraws sources. Only pointers move; nothing is indexed again."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Literal

from sqlalchemy import Connection, func, insert, select, update

from stook_client.models.indexer.environments import Action, Holding, Move, Status
from stook_client.models.paging import Page
from stook_index import Index
from stook_index.values import Generation
from stook_indexer.environments.move_diff import diff_move
from stook_indexer.environments.pointers import Environments, generation_of, missing_from, point
from stook_indexer.losses import losses_of
from stook_indexer.tables import AutoPromotion, generations, history
from stook_records import PromotionHeld, Run, Topic
from stook_records.errors import ConflictError, NotFoundError
from stook_records.feeds import Environment
from stook_records.wording import did_you_mean
from stook_runtime.http.paging import Window, page_of_rows
from stook_runtime.service import Context

Targets = Mapping[str, Holding | None]

_DONE: dict[Action, Status] = {
    "promote": "promoted",
    "rollback": "rolled-back",
    "unpublish": "unpublished",
}
_WITHDRAWN = "{source} has been withdrawn from prod. To publish it again: stook promote {source}"


class Moves:
    """Each method moves all its sources, or none."""

    def __init__(self, context: Context, index: Index, environments: Environments) -> None:
        self._database = context.database
        self._bus = context.bus
        self._index = index
        self._environments = environments

    def preview(self, sources: Sequence[str], actor: str) -> list[Move]:
        return self._plan("prod", "promote", self._holdings_for("dev", sources, "promote"), actor)

    def promote(
        self, sources: Sequence[str], actor: str, force: bool, reviewed: Mapping[str, str]
    ) -> list[Move]:
        with self._database.lock("moves"):
            targets = self._holdings_for("dev", sources, "promote")
            for source, holding in targets.items():
                if reviewed.get(source, holding.run) != holding.run:
                    raise ConflictError(f"dev has another run of {source} by now. Review it first.")
            moves = self._apply(self._plan("prod", "promote", targets, actor), force)
        return self._aligned("prod", moves)

    def promote_if_due(self, run: Run) -> Literal["promoted", "held"] | None:
        """Try a run's automatic promotion, but only once, so that old events move nothing."""
        ours = select(generations.c.promotion).filter_by(run=run.id)
        with self._database.lock("moves"):
            with self._database.read() as connection:
                due = connection.scalar(ours) == AutoPromotion.DUE
            holding = self._environments.holdings("dev").get(run.source)
            if due and holding and holding.run == run.id:
                [move] = self._plan("prod", "promote", {run.source: holding}, "auto_promote")
                if self._environments.is_withdrawn("prod", run.source):
                    move = replace(move, objection=_WITHDRAWN.format(source=run.source))
                self._apply([move])
        self._environments.align("prod")
        with self._database.read() as connection:
            outcome = connection.scalar(ours)
        return outcome if outcome in ("promoted", "held") else None

    def rollback(self, environment: Environment, sources: Sequence[str], actor: str) -> list[Move]:
        with self._database.lock("moves"):
            targets = {each: self._environments.earlier(environment, each) for each in sources}
            moves = self._apply(self._plan(environment, "rollback", targets, actor))
        return self._aligned(environment, moves)

    def unpublish(self, environment: Environment, sources: Sequence[str], actor: str) -> list[Move]:
        with self._database.lock("moves"):
            targets = dict.fromkeys(self._holdings_for(environment, sources, "unpublish"))
            moves = self._apply(self._plan(environment, "unpublish", targets, actor))
        return self._aligned(environment, moves)

    def history(self, source: str | None, window: Window) -> Page[Move]:
        query = select(history) if source is None else select(history).filter_by(source=source)
        with self._database.read() as connection:
            return page_of_rows(
                connection, query, [history.c.number], window, lambda row: row.move, descending=True
            )

    def _holdings_for(
        self, environment: Environment, sources: Sequence[str], action: Action
    ) -> dict[str, Holding]:
        held = self._environments.holdings(environment)
        for source in sources:
            if action == "promote" and self._environments.analysis(source):
                raise ConflictError(
                    f"{source} is an analysis, which reaches no feed. To publish it, set "
                    f"enabled = true in its [publish], and then: stook run {source}"
                )
            if source not in held:
                first = f" Run it first: stook run {source}" if action == "promote" else ""
                raise NotFoundError(
                    f'{environment} has nothing of a source "{source}" to {action}.'
                    + (did_you_mean(source, held) or first)
                )
        return {source: held[source] for source in sources}

    def _plan(
        self, environment: Environment, action: Action, targets: Targets, actor: str
    ) -> list[Move]:
        held = self._environments.holdings(environment)
        if lost := self._environments.lost(
            [generation_of(each) for each in targets.values() if each]
        ):
            raise missing_from("dev" if action == "promote" else environment, lost)
        before, after = self._present(held), self._present({**held, **targets})
        diffs = diff_move(self._index, partial(losses_of, self._database), before, after, targets)
        moves, now = [], self._database.now()
        for source, target in targets.items():
            changes = diffs[source]
            objection = "\n".join(changes.objections(source)) if action == "promote" else ""
            moves.append(
                Move(
                    source=source,
                    environment=environment,
                    action=action,
                    status="held" if objection else "ready",
                    run=target.run if target else None,
                    previous=held[source].run if source in held else None,
                    objection=objection or None,
                    forced=False,
                    records=target.records if target else 0,
                    actor=actor,
                    at=now,
                    **asdict(changes.turnover),
                )
            )
        return moves

    def _present(self, holdings: Targets) -> dict[str, Generation]:
        wanted = [generation_of(each) for each in holdings.values() if each]
        lost = self._environments.lost(wanted)
        return {each.source: each for each in wanted if each not in lost}

    def _apply(self, planned: Sequence[Move], force: bool = False) -> list[Move]:
        is_held = not force and any(each.objection for each in planned)
        moves = [
            replace(each, status="held")
            if is_held
            else replace(each, status=_DONE[each.action], forced=bool(each.objection))
            for each in planned
        ]
        for each in moves:
            if is_held and each.run and each.objection:
                self._bus.publish(Topic.RUNS, PromotionHeld(each.run, each.source, each.objection))
        # If any source moves, all get a rollback step, so that rolling them back together undoes
        # exactly this move.
        is_step = any(each.action != "promote" or each.run != each.previous for each in moves)
        with self._database.write() as connection:
            for each in moves:
                _record(connection, each, is_step and not is_held)
        return moves

    def _aligned(self, environment: Environment, moves: list[Move]) -> list[Move]:
        if lost := self._environments.align(environment):
            raise missing_from(environment, lost)
        return moves


def _record(connection: Connection, move: Move, is_step: bool) -> None:
    if is_step:
        back = move.action == "rollback"
        if point(connection, move.environment, move.source, move.run, back) != move.previous:
            raise ConflictError(f"A run of {move.source} has just ended. Look again, and retry.")
    number = connection.scalar(select(func.max(history.c.number))) or 0
    connection.execute(insert(history), {"number": number + 1, "source": move.source, "move": move})
    if move.action == "promote":
        due = update(generations).filter_by(run=move.run, promotion=AutoPromotion.DUE)
        connection.execute(due.values(promotion=move.status))
