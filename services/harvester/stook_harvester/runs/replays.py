"""Lets a replay start at a later topic, with the batches that an earlier run left there."""

from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace

from stook_harvester.models.plan import Plan
from stook_records import Batch, End, EventError, Run, Shortcut, Topic, decode
from stook_records.errors import InvalidError
from stook_records.topics import STAGES
from stook_runtime.bus import Bus, Message

_WORK = {
    Topic.FILTERED: "harvest_filter, harvest_report, harvest_fixes or keep_header",
    Topic.TRANSFORMED: "transform, organization or [publish]",
    Topic.VALIDATED: "transform_filter, transform_report or transform_fixes",
}


def with_shortcut(plan: Plan, topic: Topic, earlier: Sequence[Plan]) -> Plan:
    """`earlier` has the runs of the same harvest that reached the indexer whole, newest first."""
    skipped = STAGES[1 : STAGES.index(topic) + 1]
    if not skipped or not earlier:
        return plan
    last = earlier[0]
    for stage in skipped:
        if plan.fingerprints[stage] != last.fingerprints[stage]:
            start = STAGES[STAGES.index(stage) - 1].partition(".")[2]
            raise InvalidError(
                f"The {_WORK[stage]} of {plan.run.source} has changed since the run {last.run.id}, "
                f"so that stage cannot be skipped. Replay with --from {start}."
            )
    if topic is not Topic.FILTERED and plan.formats_fingerprint != last.formats_fingerprint:
        return with_shortcut(plan, Topic.FILTERED, earlier)  # The transformer must make them.
    for other in earlier:
        if topic is not Topic.FILTERED and other.formats_fingerprint != plan.formats_fingerprint:
            continue
        crossed = not other.run.shortcut or other.run.shortcut.topic in (Topic.HARVESTED, *skipped)
        if crossed and all(other.fingerprints[s] == plan.fingerprints[s] for s in skipped):
            run = replace(plan.run, shortcut=Shortcut(topic, last.run.id))
            return replace(plan, run=run, batches_of=other.run.id, versions=other.versions)
    return plan


def is_retained(bus: Bus, topic: Topic, run: str) -> bool:
    """Whether a topic still has every batch of a run."""
    arrived, expected = set(), None
    for event in _events(bus, topic, run):
        if isinstance(event, End):
            expected = event.batches
        else:
            arrived.add(event.sequence)
    return len(arrived) == expected


def retained_batches(bus: Bus, topic: Topic, earlier: str, run: Run) -> Iterator[Batch]:
    """An earlier run's batches, each once, as those of a new run."""
    seen = set()
    for event in _events(bus, topic, earlier):
        if isinstance(event, Batch) and event.sequence not in seen:
            seen.add(event.sequence)
            yield replace(event, run=run)


def _events(bus: Bus, topic: Topic, run: str) -> Iterator[Batch | End]:
    with closing(bus.reader(topic)) as reader:
        for message in reader.catch_up():
            if message.key.startswith(f"{run}/") and (event := _part(message)):
                yield event


def _part(message: Message) -> Batch | End | None:
    with suppress(EventError):  # A poisoned event is a dead letter already.
        if isinstance(event := decode(message.value), Batch | End):
            return event
    return None
