"""Takes a sample from the source itself, within limits of records, bytes and time."""

import time
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from itertools import islice

from stook_client.models.harvester.settings import Access
from stook_harvester.crosswalks.sampling.sample import (
    MOST_BYTES,
    MOST_RECORDS,
    Sample,
    Unread,
    sample_of,
)
from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.harvest.pacing import Pacer
from stook_harvester.harvest.read_source import read_source
from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import Harvest, OaiHarvest
from stook_harvester.models.plan import Plan
from stook_harvester.readers import (
    Begin,
    Deleted,
    Excluded,
    Fact,
    Found,
    HarvestError,
    Retract,
    Unusable,
)
from stook_records.errors import InvalidError
from stook_records.limits import excess
from stook_runtime.service import Context

_SECONDS = 20
_MOST_FACTS = 50_000


class TimeIsUpError(Exception):
    """Ends a reader that has had its time. It is not a `HarvestError`, which readers may catch."""


def limited_pacer(context: Context, hub: Hub, seconds: float) -> Pacer:
    deadline = time.monotonic() + seconds

    def check(_: str | None) -> None:
        if time.monotonic() > deadline:
            raise TimeIsUpError

    return Pacer(context, hub, check)


def impatient(harvest: Harvest) -> Harvest:
    """Gives settings that do not keep someone waiting for a server that is down."""
    if not isinstance(harvest, Access):
        return harvest
    limits = {"retries": min(harvest.retries, 1), "timeout": min(harvest.timeout, _SECONDS)}
    return harvest.model_copy(update=limits)


def sample_source(context: Context, hub: Hub, inputs: InputReader, plan: Plan) -> Sample:
    """Reads the start of a feed. A file costs nobody anything, so much more of it is read."""
    pacer, kept = limited_pacer(context, hub, _SECONDS), _Thinner()
    plan = replace(plan, harvest=impatient(plan.harvest))
    whole, problem = False, None
    try:
        with closing(read_source(plan, pacer, None, None, inputs)) as facts:
            whole = kept.take(facts, pacer, only_start=isinstance(plan.harvest, OaiHarvest))
    except TimeIsUpError:
        problem = f"Stook stopped reading after {_SECONDS} seconds. To look at more, run it first."
    except HarvestError as error:
        problem = f"The source cannot be read to its end: {error}" if kept.records() else str(error)
    source = plan.run.source
    if not (records := kept.records()):
        problem = problem or kept.unread().first or "The source gave no records."
        raise InvalidError(f"{source} has no records to look at. {problem}")
    total = kept.total if whole else None
    sample = sample_of(records, plan.harvest.keep_header, total, "source", kept.unread())
    return replace(sample, warnings=[*sample.warnings, *filter(None, [problem])])


class _Thinner:
    """Keeps every record until it has too many, then every second one, and so on."""

    def __init__(self) -> None:
        self._met: dict[str, int] = {}  # The position of each id.
        self._kept: dict[str, Found] = {}
        self._unusable: list[str] = []
        self._position = self._part_start = self._unusable_start = self._bytes = 0
        self._step = 1

    @property
    def total(self) -> int:
        return len(self._met)

    def records(self) -> list[Found]:
        return list(self._kept.values())

    def unread(self) -> Unread:
        return Unread(len(self._unusable), self._unusable[0] if self._unusable else "")

    def take(self, facts: Iterable[Fact], pacer: Pacer, only_start: bool) -> bool:
        """Gives True if it reached the end."""
        facts = iter(facts)
        for fact in islice(facts, _MOST_FACTS):
            self._note(fact)
            while len(self._kept) > 1 and (
                len(self._kept) > MOST_RECORDS or self._bytes > MOST_BYTES
            ):
                if only_start:
                    self._kept.popitem()
                    return False
                self._step *= 2
                self._unkeep([each for each in self._kept if self._met[each] % self._step])
            pacer.check()
        return next(facts, None) is None

    def _note(self, fact: Fact) -> None:
        match fact:
            case Found() if reason := excess(fact.id, fact.xml):
                self._unusable.append(reason)
            case Found() if fact.id not in self._met:
                self._met[fact.id] = self._position
                if not self._position % self._step:
                    self._kept[fact.id] = fact
                    self._bytes += len(fact.xml)
                self._position += 1
            case Unusable():
                self._unusable.append(fact.reason)
            case Deleted() | Excluded():
                self._forget([fact.id])
            case Begin():
                self._part_start, self._unusable_start = self._position, len(self._unusable)
            case Retract():
                start = 0 if fact.everything else self._part_start
                self._forget([each for each, position in self._met.items() if position >= start])
                del self._unusable[0 if fact.everything else self._unusable_start :]

    def _forget(self, ids: list[str]) -> None:
        self._unkeep(ids)
        for each in ids:
            self._met.pop(each, None)

    def _unkeep(self, ids: list[str]) -> None:
        self._bytes -= sum(len(self._kept.pop(each).xml) for each in ids if each in self._kept)
