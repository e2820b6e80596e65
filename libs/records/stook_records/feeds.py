"""Defines a hub's settings for its subset feeds and for DPLA."""

from dataclasses import dataclass
from typing import Literal

Environment = Literal["dev", "prod"]


@dataclass(frozen=True, slots=True)
class Subset:
    """The records of `prod` that pass each filter that is given."""

    name: str | None = None
    organizations: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    sets: tuple[str, ...] = ()
    query: str = ""


@dataclass(frozen=True, slots=True)
class DplaSettings:
    """`id_prefix` goes into DPLA's ids. `provider` is the hub's name there."""

    id_prefix: str | None = None
    provider: str | None = None
