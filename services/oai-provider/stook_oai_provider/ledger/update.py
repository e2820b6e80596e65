"""Updates a ledger to match new generations. Only records that differ get a new datestamp."""

import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import Connection, delete, select

from stook_index import Index
from stook_index.merge_join import pair_up
from stook_index.values import Generation
from stook_oai_provider.ledger.entries import (
    OAI_DC,
    Claim,
    Contents,
    FeedInputs,
    LedgerEntry,
    settle,
    spaced,
)
from stook_oai_provider.ledger.queries import Ledger
from stook_oai_provider.tables import claims, ledger
from stook_runtime.chunks import chunks
from stook_runtime.database import among, upsert

_CLAIMS = select(*(claims.c[name] for name in Claim._fields))


class LedgerUpdate:
    """One change to one ledger, inside the caller's transaction."""

    def __init__(
        self, connection: Connection, index: Index, feed: str, old: Contents, now: int
    ) -> None:
        self._connection = connection
        self._index = index
        self._feed = feed
        self._old = old
        self._now = now
        self._ledger = Ledger(connection, feed)
        self._formats = dict(old.formats)
        self._set_names = dict(old.sets)

    def move_to(self, inputs: FeedInputs) -> Contents:
        old = self._old.makings
        kept = set(old.generations) & set(inputs.generations)
        if old.subset != inputs.subset:
            kept.clear()
        moved = {each.source for each in {*old.generations, *inputs.generations} - kept}
        targets = {each.source: each for each in inputs.generations}
        # Removals wait for all additions, so that a record that only changes source is untouched.
        with tempfile.TemporaryFile("w+") as removals:
            for source in [*filter(moved.__contains__, targets), *sorted(moved - targets.keys())]:
                new = self._offered(inputs, targets[source]) if source in targets else ()
                pairs = pair_up(self._held(source), new, lambda claim: claim.identifier)
                for differences in chunks((was, now) for was, now in pairs if was != now):
                    self._add([now for _, now in differences if now])
                    gone = [was.identifier for was, now in differences if was and not now]
                    print(json.dumps([source, gone]), file=removals)
            removals.seek(0)
            for line in removals:
                self._remove(*json.loads(line))
        sets = {spec: self._set_names.get(spec, spec) for spec in self._ledger.sets()}
        return Contents(inputs, sets, self._formats)

    def _offered(self, inputs: FeedInputs, generation: Generation) -> Iterator[Claim]:
        for entry in self._index.entries(generation, inputs.matching):
            publication = entry.publication
            own = publication.format
            for each in (own, *publication.extras):
                if each and each.prefix != OAI_DC.prefix:
                    self._formats[each.prefix] = each
            self._set_names |= publication.set_names
            yield Claim(
                identifier=publication.id,
                source=generation.source,
                harvested_id=entry.harvested_id,
                digest=entry.digest,
                size=entry.size,
                sets=spaced(publication.sets),
                prefix=own.prefix if own else "",
                extras=spaced([each.prefix for each in publication.extras]),
            )

    def _held(self, source: str) -> Iterator[Claim]:
        query = _CLAIMS.filter_by(feed=self._feed, source=source).order_by(claims.c.identifier)
        last = ""
        while rows := self._connection.execute(
            query.where(claims.c.identifier > last).limit(1000)
        ).all():
            yield from (Claim(*row) for row in rows)
            last = rows[-1].identifier

    def _add(self, new: Sequence[Claim]) -> None:
        upsert(self._connection, claims, [{"feed": self._feed, **c._asdict()} for c in new])
        self.settle([claim.identifier for claim in new])

    def _remove(self, source: str, identifiers: Sequence[str]) -> None:
        ours = delete(claims).filter_by(feed=self._feed, source=source)
        self._connection.execute(ours.where(among(claims.c.identifier, identifiers)))
        self.settle(identifiers)

    def settle(self, identifiers: Sequence[str]) -> None:
        """Update the entries of some identifiers to match the claims to them."""
        rivals: dict[str, list[Claim]] = defaultdict(list)
        query = _CLAIMS.filter_by(feed=self._feed).where(among(claims.c.identifier, identifiers))
        for row in self._connection.execute(query).all():
            rivals[row.identifier].append(Claim(*row))
        lines = {line.claim.identifier: line for line in self._ledger.find(identifiers)}
        rows = []
        for identifier in identifiers:
            line = settle(lines.get(identifier), rivals[identifier], self._now)
            if line and line != lines.get(identifier):
                rest = dict(zip(LedgerEntry._fields[1:], line[1:], strict=True))
                rows.append({"feed": self._feed, **line.claim._asdict(), **rest})
        upsert(self._connection, ledger, rows)
