"""What a ledger says of an identifier, and how that changes when sources come and go."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stook_index.values import Generation
from stook_records import Format
from stook_rules.namespaces import NAMESPACES

OAI_DC = Format("oai_dc", NAMESPACES["oai_dc"], "http://www.openarchives.org/OAI/2.0/oai_dc.xsd")


class Claim(NamedTuple):
    """A source's record for an identifier. `prefix` is its own format's, or empty."""

    identifier: str
    source: str
    harvested_id: str
    digest: str
    size: int
    sets: str
    prefix: str


class Line(NamedTuple):
    """A ledger's line: the claim that is served, or was served last.

    `prefixes` has every format that the identifier was ever served in, so that harvesters of a
    format that it has left get a tombstone. `datestamp` is in seconds since 1970.
    """

    claim: Claim
    prefixes: str
    datestamp: int
    deleted: bool

    def was_served_as(self, prefix: str) -> bool:
        return prefix == OAI_DC.prefix or prefix in self.prefixes.split()

    def is_gone_from(self, prefix: str) -> bool:
        return self.deleted or prefix not in (self.claim.prefix, OAI_DC.prefix)


@dataclass(frozen=True, slots=True)
class Contents:
    """What a ledger was last made from, and the sets and formats in it."""

    identifier_prefix: str = ""
    generations: tuple[Generation, ...] = ()
    sets: tuple[str, ...] = ()
    formats: dict[str, Format] = field(default_factory=lambda: {OAI_DC.prefix: OAI_DC})


def spaced(names: Sequence[str]) -> str:
    """Names with a space on either side, so that SQL's LIKE finds a whole name."""
    return f" {' '.join(sorted(set(names)))} "


def settle(line: Line | None, claims: Sequence[Claim], now: int) -> Line | None:
    """An identifier's line, given the claims to it. It stays with the source that had it first."""
    if not claims:
        return line._replace(datestamp=now, deleted=True) if line and not line.deleted else line
    owner = line and line.claim.source
    claim = min(claims, key=lambda each: (each.source != owner, each.source))
    if line and not line.deleted and _served(line.claim) == _served(claim):
        return line._replace(claim=claim)
    former = line.prefixes.split() if line else []
    return Line(claim, spaced([*former, *claim.prefix.split()]), now, deleted=False)


def _served(claim: Claim) -> tuple[str, str, str]:
    return claim.digest, claim.sets, claim.prefix
