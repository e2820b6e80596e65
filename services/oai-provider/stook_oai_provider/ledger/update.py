"""Compares a ledger with new generations by a sorted merge, and drafts the entries that differ."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from operator import attrgetter

from stook_index import Index
from stook_index.merge_join import pair_up
from stook_index.values import Generation, Listing
from stook_oai_provider.ledger.draft import CHUNK, Draft
from stook_oai_provider.ledger.entries import OAI_DC, Claim, Contents, FeedInputs, settle, spaced
from stook_records.oai import with_outer_sets
from stook_runtime.chunks import chunks


class LedgerUpdate:
    """One move of one ledger. Only records that differ get a new datestamp."""

    def __init__(self, draft: Draft, index: Index, old: Contents) -> None:
        self._draft = draft
        self._index = index
        self._old = old
        self._formats = dict(old.formats)
        self._set_names = dict(old.sets)
        self._spans = dict(old.spans)
        self._written_sets: set[str] = set()
        self._has_left_a_set = False

    def move_to(self, inputs: FeedInputs) -> Contents:
        old = self._old.makings
        kept = set(old.generations) & set(inputs.generations) if old.subset == inputs.subset else ()
        held = {each.source for each in old.generations}
        targets = {each.source: each for each in inputs.generations}
        moved = [source for source, generation in targets.items() if generation not in kept]
        # Removals wait for all additions, so that a record that only changes source is untouched.
        with tempfile.TemporaryFile("w+") as removals:
            for source in [*moved, *sorted(held - targets.keys())]:
                span = self._spans.pop(source, None)
                before = self._draft.claims_of(source, span) if source in held else ()
                after = self._offered(inputs, targets[source]) if source in targets else ()
                for pairs in chunks(pair_up(before, after, attrgetter("identifier")), CHUNK):
                    self._settle(
                        source, {new.identifier: new for was, new in pairs if new and new != was}
                    )
                    if gone := [was.identifier for was, new in pairs if was and not new]:
                        print(json.dumps([source, gone]), file=removals)
            removals.seek(0)
            for source, gone in map(json.loads, removals):
                self._settle(source, dict.fromkeys(gone))
        sets = {spec: self._set_names.get(spec, spec) for spec in self._sets()}
        return Contents(inputs, sets, self._formats, self._spans)

    def _offered(self, inputs: FeedInputs, generation: Generation) -> Iterator[Claim]:
        source, first, last = generation.source, "", ""
        previous = None
        for identifier, harvested_id, listing, digest, size in self._index.entries(
            generation, inputs.matching
        ):
            if listing != previous:  # Neighbours usually have the same.
                previous, labels = listing, self._labels(listing)
            first, last = first or identifier, identifier
            yield Claim(identifier, source, harvested_id, digest, size, *labels)
        self._spans[source] = first, last

    def _labels(self, listing: Listing) -> tuple[str, str, str]:
        """Note a record's formats and sets. Return its claim's `sets`, `prefix` and `extras`."""
        own, extras = listing.format, listing.extras
        for each in (own, *extras):
            if each and each.prefix != OAI_DC.prefix:
                self._formats[each.prefix] = each
        self._set_names |= listing.set_names
        return (
            spaced(listing.sets),
            own.prefix if own else "",
            spaced([e.prefix for e in extras]),
        )

    def _settle(self, source: str, claims: Mapping[str, Claim | None]) -> None:
        """Draft the entries of identifiers for which a source has a new claim, or none any more."""
        self._draft.pause()
        if not claims:
            return
        found, move = self._draft.find(list(claims)), self._draft.number
        written, replaced = [], []
        for identifier, claim in claims.items():
            old = found.get(identifier)
            others = [each for each in old.claims if each.source != source] if old else []
            new = settle(old, [*others, claim] if claim else others, move)
            if new and new != old:
                written.append(new)
                self._written_sets.add(new.claim.sets)
                if old:
                    replaced.append(identifier)
                    self._has_left_a_set |= old.claim.sets != new.claim.sets
        self._draft.write(written, replaced)

    def _sets(self) -> list[str]:
        """Only a record that leaves a set can empty it, and only then is the whole ledger read."""
        if self._has_left_a_set:
            return self._draft.sets()
        return with_outer_sets([*self._old.sets, *" ".join(self._written_sets).split()])
