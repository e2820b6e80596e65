"""Defines a record, with its publication, losses and findings, and the counts of records."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, Self

Fate = Literal["duplicate", "rejected", "failed"]
Severity = Literal["error", "warning", "info"]
Step = Literal["harvest", "harvest_filter", "transform", "transform_filter", "index"]

# A loss with one of these causes may have a position in place of an id, and may stand for any
# number of records.
NAMELESS_CAUSES = frozenset(
    {"unreadable-file", "unreadable-row", "extra-cells", "no-id", "too-large", "too-deep"}
)

WORKER_LOST = "worker-lost"  # The cause of a loss that might not happen on another try.


# Classes that go to a worker for each record have no slots, which make pickling several times
# slower.
@dataclass(frozen=True)
class Format:
    """An OAI-PMH metadata format."""

    prefix: str
    namespace: str
    schema_url: str


@dataclass(frozen=True)
class Publication:
    """How a record appears in a feed. With no format of its own, it is served only as oai_dc.

    `set_names` goes by spec. `extras` are the formats that the hub's own stylesheets have made.
    """

    id: str
    sets: tuple[str, ...]
    format: Format | None
    set_names: dict[str, str] = field(default_factory=dict)
    extras: tuple[Format, ...] = ()


@dataclass(frozen=True)
class Record:
    """One XML document under its harvested id. The transformer adds the publication."""

    id: str
    xml: str
    publication: Publication | None = None


@dataclass(frozen=True)
class Loss:
    """A record that will not be published. `cause` groups losses; `reason` explains this one."""

    id: str
    fate: Fate
    step: Step
    cause: str
    reason: str


@dataclass(frozen=True)
class ExtraFormats:
    """A record in the extra formats that a hub's stylesheets make. `documents` goes by prefix.

    If a stylesheet failed, `failure` is the record's loss, unless the second gate loses it first.
    """

    formats: tuple[Format, ...] = ()
    documents: dict[str, str] = field(default_factory=dict)
    failure: Loss | None = None


@dataclass(frozen=True)
class Finding:
    """What a rule says about one place in a record. `file` is the file that holds the rule."""

    file: str
    rule: str
    diagnostic: str | None
    severity: Severity
    message: str
    location: str
    line: int | None

    @property
    def ids(self) -> list[str]:
        """The rule's id and its diagnostics', which `diagnostic` has with spaces between."""
        return [self.rule, *(self.diagnostic or "").split()]


@dataclass(frozen=True, slots=True)
class Counts:
    """Records by fate. Those not yet lost are `passed`; when a run is done, they are published."""

    duplicates: int = 0
    rejected: int = 0
    failed: int = 0
    passed: int = 0

    @classmethod
    def of(cls, passed: int, losses: Iterable[Loss]) -> Self:
        fates = Counter(loss.fate for loss in losses)
        return cls(fates["duplicate"], fates["rejected"], fates["failed"], passed)

    @property
    def harvested(self) -> int:
        return self.duplicates + self.rejected + self.failed + self.passed

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(
            self.duplicates + other.duplicates,
            self.rejected + other.rejected,
            self.failed + other.failed,
            self.passed + other.passed,
        )
