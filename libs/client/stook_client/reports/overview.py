"""Joins each source's status with what dev and prod have of it."""

from collections.abc import Iterable
from dataclasses import dataclass

from stook_client.client import Client
from stook_client.models.harvester.sources import SourceStatus
from stook_client.models.indexer.environments import Holding, Move
from stook_client.routes import Listing

_RECENT_MOVES = 300


@dataclass(frozen=True, slots=True)
class SourceOverview:
    """`last_move` is the source's last move in prod, if it is among the hub's recent moves."""

    source: SourceStatus
    dev: Holding | None
    prod: Holding | None
    last_move: Move | None

    @property
    def name(self) -> str:
        return self.source.source

    @property
    def organization(self) -> str:
        return self.source.organization or self.name

    @property
    def held(self) -> Move | None:
        """The last promotion, if the guard held it and dev still has that run."""
        move = self.last_move
        is_held = move and move.status == "held" and move.objection
        return move if move and is_held and self.dev and self.dev.run == move.run else None

    @property
    def is_ahead(self) -> bool:
        return bool(self.dev) and self.dev != self.prod


@dataclass(frozen=True, slots=True)
class MissingSource:
    """A source that is still published, although its file is gone."""

    name: str
    dev: Holding | None
    prod: Holding | None

    @property
    def error(self) -> str:
        return f"{self.name} is still published, but sources/{self.name}.toml is gone."


@dataclass(frozen=True, slots=True)
class HubOverview:
    sources: list[SourceOverview]
    missing: list[MissingSource]


def hub_overview(client: Client) -> HubOverview:
    return _join(client, client.harvester.sources(), client.indexer.history())


def source_overview(client: Client, source: str) -> SourceOverview:
    statuses = [client.harvester.source(source)]
    return _join(client, statuses, client.indexer.history(source)).sources[0]


def _join(client: Client, statuses: Iterable[SourceStatus], moves: Listing[Move]) -> HubOverview:
    dev, prod = client.indexer.holdings("dev"), client.indexer.holdings("prod")
    recent = reversed(moves.first(_RECENT_MOVES))
    last = {each.source: each for each in recent if each.environment == "prod"}
    known = {each.source: each for each in statuses}
    return HubOverview(
        [SourceOverview(e, dev.get(n), prod.get(n), last.get(n)) for n, e in known.items()],
        [MissingSource(n, dev.get(n), prod.get(n)) for n in dev | prod if n not in known],
    )
