"""Defines the events that services exchange.

The key of any event about a run starts with `RUN/`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal, Self, get_args

from stook_records.feeds import DplaSettings, Subset
from stook_records.records import Counts, ExtraFormats, Loss, Record
from stook_records.runs import Bundle, Run
from stook_records.topics import Topic

Role = Literal["viewer", "editor", "admin"]


def may(role: Role | None, needed: Role) -> bool:
    ranks = get_args(Role)
    return role is not None and ranks.index(role) >= ranks.index(needed)


@dataclass(frozen=True, slots=True)
class Batch:
    """Part of a run: the records still on their way, and those that this part has lost so far.

    From the transformer on, `extras` has the records' extra formats, by harvested id.
    """

    run: Run
    sequence: int
    records: tuple[Record, ...]
    losses: tuple[Loss, ...]
    counts: Counts
    type: Literal["batch"] = "batch"
    extras: dict[str, ExtraFormats] = field(default_factory=dict)

    @classmethod
    def of(cls, run: Run, sequence: int, outcomes: Iterable[Record | Loss]) -> Self:
        outcomes = tuple(outcomes)
        records = tuple(each for each in outcomes if isinstance(each, Record))
        losses = tuple(each for each in outcomes if isinstance(each, Loss))
        return cls(run, sequence, records, losses, Counts.of(len(records), losses))

    def after(self, outcomes: Iterable[Record | Loss]) -> Self:
        """The batch after a stage, given what became of each of its records."""
        batch = self.of(self.run, self.sequence, (*self.losses, *outcomes))
        kept = (each.id for each in batch.records if each.id in self.extras)
        return replace(batch, extras={key: self.extras[key] for key in kept})

    def without_xml(self) -> Self:
        records = tuple(replace(each, xml="") for each in self.records)
        return replace(self, records=records, extras={})

    @property
    def key(self) -> str:
        return f"{self.run.id}/{self.sequence}"


@dataclass(frozen=True, slots=True)
class End:
    """How many batches a run has. It may arrive before some of them."""

    run: Run
    batches: int
    type: Literal["end"] = "end"

    @property
    def key(self) -> str:
        return f"{self.run.id}/end"


@dataclass(frozen=True, slots=True)
class RunStarted:
    """A run has begun."""

    run: Run
    type: Literal["run-started"] = "run-started"

    @property
    def key(self) -> str:
        return f"{self.run.id}/status"


@dataclass(frozen=True, slots=True)
class StopAsked:
    """Someone wants a run stopped. The indexer decides whether that is still possible."""

    run: Run
    type: Literal["stop-asked"] = "stop-asked"

    @property
    def key(self) -> str:
        return f"{self.run.id}/status"


@dataclass(frozen=True, slots=True)
class _RunEvent:
    run: str

    @property
    def key(self) -> str:
        return f"{self.run}/status"


@dataclass(frozen=True, slots=True)
class Progress(_RunEvent):
    """A batch has reached its first topic or its last, or has lost records on its way to one."""

    topic: Topic
    sequence: int
    counts: Counts
    type: Literal["progress"] = "progress"


@dataclass(frozen=True, slots=True)
class RunDone(_RunEvent):
    """A run has become a generation, or is the `same_as` one that has.

    The counts are final. `promotion` is an automatic one's.
    """

    counts: Counts
    promotion: Literal["promoted", "held"] | None = None
    same_as: str | None = None
    type: Literal["run-done"] = "run-done"


@dataclass(frozen=True, slots=True)
class RepeatRefused(_RunEvent):
    """An earlier generation cannot stand for a run in which nothing changed. It needs batches."""

    type: Literal["repeat-refused"] = "repeat-refused"


@dataclass(frozen=True, slots=True)
class RunFailed(_RunEvent):
    """A run has ended and published nothing. It has counts if all its batches arrived."""

    error: str
    counts: Counts | None = None
    type: Literal["run-failed"] = "run-failed"


@dataclass(frozen=True, slots=True)
class RunStopped(_RunEvent):
    """A run has been stopped and publishes nothing. Its batches go no further."""

    type: Literal["run-stopped"] = "run-stopped"


@dataclass(frozen=True, slots=True)
class PromotionHeld(_RunEvent):
    """A run's generation was kept out of `prod`."""

    source: str
    objection: str
    type: Literal["promotion-held"] = "promotion-held"


@dataclass(frozen=True, slots=True)
class RunExpired(_RunEvent):
    """A run's generation has been dropped, and what was derived from its records may go too.

    If its source has been `deleted`, so may the counts that would otherwise stay.
    """

    deleted: bool = False
    type: Literal["run-expired"] = "run-expired"


@dataclass(frozen=True, slots=True)
class _Alteration:
    id: str

    @property
    def key(self) -> str:
        return f"{self.id}/alteration"


@dataclass(frozen=True, slots=True)
class AlterationAsked(_Alteration):
    """A source, with its runs from before `at`, is to be renamed, or else deleted."""

    source: str
    new_name: str | None
    at: datetime
    type: Literal["alteration-asked"] = "alteration-asked"


@dataclass(frozen=True, slots=True)
class AlterationAnswered(_Alteration):
    """The indexer has renamed or deleted a source, or says why it will not."""

    refusal: str | None
    type: Literal["alteration-answered"] = "alteration-answered"


@dataclass(frozen=True, slots=True)
class PreparationAsked:
    """`prod` is about to point at these generations, each named `SOURCE.RUN`."""

    id: str
    generations: tuple[str, ...]
    type: Literal["preparation-asked"] = "preparation-asked"

    @property
    def key(self) -> str:
        return "asked"


@dataclass(frozen=True, slots=True)
class PreparationAnswered:
    """The OAI provider is still preparing its feeds for a move, or has `finished`."""

    id: str
    finished: bool
    type: Literal["preparation-answered"] = "preparation-answered"

    @property
    def key(self) -> str:
        return "answered"


@dataclass(frozen=True, slots=True)
class Access:
    """An API token, by the hex SHA-256 of its secret. A revoked one has no role.

    One that `expires` is a session of the console's.
    """

    digest: str
    role: Role | None
    name: str = ""
    expires: datetime | None = None
    type: Literal["access"] = "access"

    @property
    def key(self) -> str:
        return self.digest


@dataclass(frozen=True, slots=True)
class BundlePinned:
    """The rules that runs name by their hash."""

    bundle: Bundle
    type: Literal["bundle"] = "bundle"

    @property
    def key(self) -> str:
        return self.bundle.name


@dataclass(frozen=True, slots=True)
class HubDescribed:
    """What `hub.toml` says about the feed. The one read last holds."""

    name: str
    base_url: str | None
    admin_email: str
    identifier_prefix: str
    page_size: int
    read_at: datetime
    set_names: dict[str, str] = field(default_factory=dict)
    subsets: dict[str, Subset] = field(default_factory=dict)
    dpla: DplaSettings = field(default_factory=DplaSettings)
    type: Literal["hub"] = "hub"

    @property
    def key(self) -> str:
        return "hub"


@dataclass(frozen=True, slots=True)
class DeadLetter:
    """An event that a service can never handle, as it came off the wire."""

    id: str
    service: str
    topic: Topic
    event_key: str
    event: bytes
    reason: str
    at: datetime
    type: Literal["dead-letter"] = "dead-letter"

    @property
    def key(self) -> str:
        return self.event_key


Event = (
    Batch
    | End
    | RunStarted
    | Progress
    | RunDone
    | RepeatRefused
    | RunFailed
    | StopAsked
    | RunStopped
    | PromotionHeld
    | RunExpired
    | AlterationAsked
    | AlterationAnswered
    | PreparationAsked
    | PreparationAnswered
    | Access
    | BundlePinned
    | HubDescribed
    | DeadLetter
)
