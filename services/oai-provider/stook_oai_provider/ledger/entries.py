"""Defines a ledger's entry for an identifier, and how it changes as sources come and go."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stook_fields.expressions import Expression, all_of, one_of
from stook_fields.syntax import parse_query
from stook_index.values import ORGANIZATION, SET, Generation
from stook_records import Format, Subset
from stook_rules.xml.namespaces import NAMESPACES

OAI_DC = Format("oai_dc", NAMESPACES["oai_dc"], "http://www.openarchives.org/OAI/2.0/oai_dc.xsd")


class Claim(NamedTuple):
    """A source's record for an identifier. `prefix` is its own format's, or empty.

    `sets` has its sets, and `extras` the prefixes of its other stored formats, both `spaced`.
    """

    identifier: str
    source: str
    harvested_id: str
    digest: str
    size: int
    sets: str
    prefix: str
    extras: str

    @property
    def formats(self) -> list[str]:
        return f"{self.prefix}{self.extras}".split()


class LedgerEntry(NamedTuple):
    """A ledger's entry for an identifier: the claim that is served, or was served last.

    `prefixes` has every format that the identifier was ever served in, so that harvesters of a
    format that it has left get a tombstone. `datestamp` is in seconds since 1970. `rival` is
    another source that claims the identifier too.
    """

    claim: Claim
    prefixes: str
    datestamp: int
    deleted: bool
    rival: str | None = None

    def was_served_as(self, prefix: str) -> bool:
        return prefix == OAI_DC.prefix or prefix in self.prefixes.split()

    def is_gone_from(self, prefix: str) -> bool:
        return self.deleted or (prefix != OAI_DC.prefix and prefix not in self.claim.formats)


@dataclass(frozen=True, slots=True)
class FeedInputs:
    """Everything that decides what a feed holds."""

    subset: Subset = field(default_factory=Subset)
    generations: tuple[Generation, ...] = ()

    @property
    def matching(self) -> Expression:
        subset = self.subset
        organizations, sets = one_of(ORGANIZATION, subset.organizations), one_of(SET, subset.sets)
        return all_of([organizations, sets, parse_query(subset.query)])


@dataclass(frozen=True, slots=True)
class Contents:
    """A feed's sets with their names, and its formats. `makings` has its last inputs."""

    makings: FeedInputs = field(default_factory=FeedInputs)
    sets: dict[str, str] = field(default_factory=dict)
    formats: dict[str, Format] = field(default_factory=lambda: {OAI_DC.prefix: OAI_DC})


def spaced(names: Sequence[str]) -> str:
    """Names with a space on either side, so that SQL's LIKE finds a whole name."""
    return f" {' '.join(sorted(set(names)))} "


def settle(line: LedgerEntry | None, claims: Sequence[Claim], now: int) -> LedgerEntry | None:
    """Work out an identifier's entry from its claims. The source that had it first keeps it."""
    if not claims:
        gone = line and not line.deleted
        return line._replace(datestamp=now, deleted=True, rival=None) if line and gone else line
    owner = line and not line.deleted and line.claim.source
    # An owner that has been renamed is recognised by what it serves.
    served = _served(line.claim) if line and owner else None
    claim, *others = sorted(
        claims, key=lambda e: (e.source != owner, _served(e) != served, e.source)
    )
    rival = others[0].source if others else None
    if line and not line.deleted and _served(line.claim) == _served(claim):
        return line._replace(claim=claim, rival=rival)
    former = line.prefixes.split() if line else []
    return LedgerEntry(claim, spaced([*former, *claim.formats]), now, False, rival)


def _served(claim: Claim) -> tuple[str, ...]:
    return claim.digest, claim.sets, claim.prefix, claim.extras
