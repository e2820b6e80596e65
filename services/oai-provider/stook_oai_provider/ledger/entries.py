"""Defines a ledger's entry for an identifier, and how it changes as sources come and go."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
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
    format that it has left get a tombstone. `stamp` is the number of the move that changed it last.
    `rivals` are the claims of other sources. `datestamp` is that move's time, in seconds since
    1970, and is 0 in a draft.
    """

    claim: Claim
    prefixes: str
    stamp: int
    deleted: bool
    rivals: tuple[Claim, ...] | None = None
    datestamp: int = 0

    @property
    def claims(self) -> tuple[Claim, ...]:
        return () if self.deleted else (self.claim, *(self.rivals or ()))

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
    """A feed's sets with their names, and its formats. `makings` has its last inputs.

    `spans` has the first and last identifier that a source claims, where they are known.
    """

    makings: FeedInputs = field(default_factory=FeedInputs)
    sets: dict[str, str] = field(default_factory=dict)
    formats: dict[str, Format] = field(default_factory=lambda: {OAI_DC.prefix: OAI_DC})
    spans: dict[str, tuple[str, str]] = field(default_factory=dict)


def spaced(names: Sequence[str]) -> str:
    """Names with a space on either side, so that SQL's LIKE finds a whole name."""
    return f" {' '.join(sorted(set(names)))} "


def settle(entry: LedgerEntry | None, claims: Sequence[Claim], move: int) -> LedgerEntry | None:
    """Work out an identifier's entry from its claims. The source that had it first keeps it."""
    if not claims:
        gone = entry and not entry.deleted
        return LedgerEntry(entry.claim, entry.prefixes, move, True) if entry and gone else entry
    live = entry.claim if entry and not entry.deleted else None
    claim, *others = _ranked(claims, live) if len(claims) > 1 else claims
    rivals = tuple(others) or None
    if entry and live and _served(live) == _served(claim):
        return entry._replace(claim=claim, rivals=rivals)
    prefixes = _union(entry.prefixes if entry else "", claim.prefix, claim.extras)
    return LedgerEntry(claim, prefixes, move, False, rivals)


def _ranked(claims: Sequence[Claim], live: Claim | None) -> list[Claim]:
    """An owner that has been renamed is recognised by what it serves."""
    owner, served = (live.source, _served(live)) if live else (None, None)
    return sorted(claims, key=lambda e: (e.source != owner, _served(e) != served, e.source))


@lru_cache(maxsize=256)
def _union(*names: str) -> str:
    return spaced(" ".join(names).split())


def _served(claim: Claim) -> tuple[str, ...]:
    return claim.digest, claim.sets, claim.prefix, claim.extras
