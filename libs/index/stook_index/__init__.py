"""The search index: immutable generations, and environments that point at them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from stook_fields.expressions import EVERYTHING, Expression
from stook_index.values import Document, Entry, Environment, Generation, Query, Results


class Index(ABC):
    """Every write is idempotent and durable on return.

    Methods raise `OutageError` when the index is away, and `NotFoundError` for a generation that
    it does not have. Records sort by code point.
    """

    @abstractmethod
    def generations(self) -> set[Generation]: ...

    @abstractmethod
    def create(self, generation: Generation) -> None:
        """Make a generation ready for documents. Any that it has may or may not stay."""

    @abstractmethod
    def drop(self, generation: Generation) -> None:
        """Delete a generation that no alias points at."""

    @abstractmethod
    def add(self, generation: Generation, documents: Sequence[Document]) -> None:
        """Store documents under their harvested ids. They can be read after `commit`."""

    @abstractmethod
    def remove(self, generation: Generation, harvested_ids: Sequence[str]) -> None:
        """Remove documents. They are gone after `commit`."""

    @abstractmethod
    def commit(self, generation: Generation) -> int:
        """Make every write readable, and count the documents."""

    @abstractmethod
    def entries(
        self, generation: Generation, matching: Expression = EVERYTHING, start: str = ""
    ) -> Iterator[Entry]:
        """Stream a generation by published id from `start` on, and then by harvested id."""

    @abstractmethod
    def fetch(
        self, generation: Generation, harvested_ids: Sequence[str], extra: str | None = None
    ) -> dict[str, str]:
        """The XML of the documents that exist: their own, or that in an extra format."""

    @abstractmethod
    def point(self, environment: Environment, generations: Sequence[Generation]) -> None:
        """Move an environment's alias, in one step. It may point at nothing."""

    @abstractmethod
    def resolve(self, environment: Environment) -> list[Generation] | None:
        """The generations behind an environment's alias, in their order, or None if it has none."""

    @abstractmethod
    def search(self, generations: Sequence[Generation], query: Query) -> Results:
        """Hits by source and published id; facet values by falling count and then by value."""
