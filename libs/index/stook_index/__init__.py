"""Defines the search index's interface: immutable generations, and an alias per environment."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from stook_fields.coverage import Coverage
from stook_fields.expressions import EVERYTHING, Expression
from stook_fields.hits import FacetValue
from stook_index.values import Entry, Generation, Provenance, Query, Results, Segment, Stored
from stook_records.feeds import Environment
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS


class Index(ABC):
    """Every write is idempotent and durable on return.

    Methods raise `OutageError` when the index is down, and `NotFoundError` for a generation that
    it does not have. Records sort by code point.
    """

    @abstractmethod
    def generations(self) -> set[Generation]: ...

    @abstractmethod
    def create(self, generation: Generation) -> None:
        """Make a generation ready for documents.

        Documents that it already has may or may not stay.
        """

    def create_from(self, generation: Generation, earlier: Generation, coverage: Coverage) -> None:
        """Like `create`, but the generation may inherit the documents of an earlier one.

        `coverage` is the earlier one's. At `commit`, the documents that `add` has not kept go.
        """
        self.create(generation)

    def inherited(self, generation: Generation, first: str, last: str) -> list[Entry]:
        """Some or all of the inherited documents with harvested ids from `first` to `last`."""
        return []

    def kept_coverage(self, generation: Generation) -> Coverage:
        """The coverage of the inherited documents that `add` has kept."""
        return Coverage()

    @abstractmethod
    def drop(self, generation: Generation) -> None:
        """Delete a generation that no alias points at."""

    @staticmethod
    @abstractmethod
    def segment_of(records: Sequence[Stored], provenance: Provenance) -> Segment:
        """Prepare a batch of records for `add`. This is most of the work, so workers do it."""

    @abstractmethod
    def add(self, generation: Generation, segment: Segment, kept: Sequence[str] = ()) -> None:
        """Store records under their harvested ids. They can be read after `commit`.

        `kept` has the harvested ids of inherited documents that stay as they are.
        """

    @abstractmethod
    def remove(self, generation: Generation, harvested_ids: Sequence[str]) -> None:
        """Remove documents. They are gone after `commit`."""

    @abstractmethod
    def commit(self, generation: Generation) -> int:
        """Make every write readable, and count the documents."""

    @abstractmethod
    def repeats_an_id(self, generation: Generation) -> bool:
        """Say whether any two documents have the same published id."""

    @abstractmethod
    def entries(
        self, generation: Generation, matching: Expression = EVERYTHING, start: str = ""
    ) -> Iterator[Entry]:
        """Stream a generation by published id from `start` on, and then by harvested id."""

    @abstractmethod
    def fetch(
        self, generation: Generation, harvested_ids: Sequence[str], extra: str | None = None
    ) -> dict[str, str]:
        """The XML of the documents that exist, in their own format or in the format `extra`."""

    @abstractmethod
    def load(self, generation: Generation, harvested_ids: Sequence[str]) -> list[Stored]:
        """The records that exist, in any order."""

    def records(
        self, generation: Generation, matching: Expression = EVERYTHING
    ) -> Iterator[list[Stored]]:
        """Stream whole records by published id, in batches that are bounded in size."""
        ids: list[str] = []
        size = 0
        for entry in self.entries(generation, matching):
            if ids and (len(ids) == BATCH_RECORDS or size + entry.size > BATCH_BYTES):
                yield sorted(self.load(generation, ids), key=lambda each: each.publication.id)
                ids, size = [], 0
            ids.append(entry.harvested_id)
            size += entry.size
        if ids:
            yield sorted(self.load(generation, ids), key=lambda each: each.publication.id)

    @abstractmethod
    def values(self, generation: Generation, field: str) -> Iterator[FacetValue]:
        """Stream the keys of a field's values in order, each with how many records have it."""

    @abstractmethod
    def distinct(self, generation: Generation, field: str) -> int:
        """Count a field's distinct values, as `values` would yield them."""

    @abstractmethod
    def point(self, environment: Environment, generations: Sequence[Generation]) -> None:
        """Move an environment's alias, in one step. It may point at nothing."""

    @abstractmethod
    def resolve(self, environment: Environment) -> list[Generation] | None:
        """The generations behind an environment's alias, in their order, or None if it has none."""

    @abstractmethod
    def search(self, generations: Sequence[Generation], query: Query) -> Results:
        """Search.

        Hits sort by source and published id, facet values by falling count, then value.
        """
