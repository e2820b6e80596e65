"""Gathers the services' parts into a backup, and hands them back in a restore."""

from collections.abc import Collection, Iterable

from stook_records.errors import NotFoundError
from stook_records.wording import did_you_mean

# In the order of a restore. The harvester comes after the validator and the transformer, since its
# runs say what to replace. The provider needs hub.toml from the harvester, and must
# have its ledgers before the indexer sets the aliases, or it would stamp every record as new.
BACKED_UP = ("validator", "transformer", "harvester", "oai-provider", "indexer")


def require_sources(chosen: Iterable[str], known: Collection[str], where: str) -> None:
    for name in chosen:
        if name not in known:
            raise NotFoundError(f'{where} has no source "{name}".{did_you_mean(name, known)}')
