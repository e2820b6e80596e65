"""How each source stands: its settings, its last run, and what each environment has of it."""

from dataclasses import dataclass

from stook_client.http import Api, Json


@dataclass(frozen=True, slots=True)
class Standing:
    source: Json
    dev: Json | None
    prod: Json | None
    last_move: Json | None

    @property
    def held(self) -> Json | None:
        """The last promotion, if the guard held it and `dev` still has that run."""
        move = self.last_move
        is_held = move and move["status"] == "held" and move["objection"]
        return move if move and is_held and self.dev and self.dev["run"] == move["run"] else None

    @property
    def name(self) -> str:
        return str(self.source["source"])

    @property
    def organization(self) -> str:
        return str(self.source["organization"] or self.name)

    @property
    def is_ahead(self) -> bool:
        return bool(self.dev) and self.dev != self.prod


def standings(api: Api, only: str | None = None) -> list[Standing]:
    dev, prod = (
        {each["source"]: each for each in api.each("indexer", "environments", name, "sources")}
        for name in ("dev", "prod")
    )
    moves = api.get("indexer", "history", source=only, limit=300)["items"]
    last = {each["source"]: each for each in reversed(moves) if each["environment"] == "prod"}
    sources = [api.get("harvester", "sources", only)] if only else api.each("harvester", "sources")
    return [Standing(e, *(each.get(e["source"]) for each in (dev, prod, last))) for e in sources]
