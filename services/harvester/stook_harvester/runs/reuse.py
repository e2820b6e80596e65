"""Settles what work a run may skip, and so what the harvester sends for it.

There are three ways, and a run takes at most one of the last two:

- `earlier` names the last run with the same rules. Each stage reuses its results for the records
  that have not changed.
- `same_as` names that run too, if the harvest has not changed either. Only an end marker is sent.
  If the indexer refuses it, the run is sent like any other.
- `shortcut` lets a replay start at a later topic, with the batches that an earlier run left there.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace

from stook_harvester.harvest.batches import batches
from stook_harvester.models.plan import Plan
from stook_harvester.runs.parts import RunParts
from stook_harvester.runs.store import Runs, Unsent
from stook_records import Batch, End, EventError, Run, Shortcut, StookError, Topic, decode
from stook_records.errors import InvalidError
from stook_records.topics import STAGES
from stook_runtime.bus import Bus, Message
from stook_runtime.pipeline.result_cache import recipe_of
from stook_runtime.service import Context

_WORK = {
    Topic.FILTERED: "harvest_filter, harvest_report, harvest_fixes or keep_header",
    Topic.TRANSFORMED: "transform, organization or [publish]",
    Topic.VALIDATED: "transform_filter, transform_report or transform_fixes",
}


def with_earlier(plan: Plan, last: Plan | None) -> Plan:
    """`last` is the source's last run that is done."""
    if plan.full or not last or _recipe(plan) != _recipe(last):
        return plan
    return replace(plan, run=replace(plan.run, earlier=last.run.same_as or last.run.id))


def _recipe(plan: Plan) -> tuple[object, ...]:
    return recipe_of(plan.run), plan.fingerprints, plan.versions, plan.run.analysis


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


def parts_of(context: Context, runs: Runs, unsent: Unsent, sent: Collection[int]) -> RunParts:
    """What a run whose harvest is whole must send, besides the batches in `sent`."""
    assert unsent.harvest
    plan, run = unsent.plan, unsent.plan.run
    if unsent.same_as:
        return RunParts(replace(run, same_as=unsent.same_as), Topic.HARVESTED, iter(()), ())
    topic = run.shortcut.topic if run.shortcut else plan.replay_from
    if topic and topic is not Topic.HARVESTED:
        earlier = plan.batches_of
        if earlier and (sent or _is_retained(context.bus, topic, earlier)):
            return RunParts(run, topic, _retained_batches(context.bus, topic, earlier, run), sent)
        run = replace(run, shortcut=None)
        runs.change_plan(
            replace(plan, run=run, batches_of=None),
            f"{topic} no longer has the last run, so the stored records went through every stage.",
        )
    stored = batches(context.database, run, unsent.harvest, plan.harvest.keep_header)
    return RunParts(run, Topic.HARVESTED, stored, sent)


def _is_retained(bus: Bus, topic: Topic, run: str) -> bool:
    """Whether a topic still has every batch of a run."""
    arrived, expected = set(), None
    for event in _events(bus, topic, run):
        if isinstance(event, End):
            expected = event.batches
        else:
            arrived.add(event.sequence)
    return len(arrived) == expected


def _retained_batches(bus: Bus, topic: Topic, earlier: str, run: Run) -> Iterator[Batch]:
    """An earlier run's batches, each once, as those of a new run."""
    seen, expected = set(), None
    for event in _events(bus, topic, earlier):
        if isinstance(event, End):
            expected = event.batches
        elif event.sequence not in seen:
            seen.add(event.sequence)
            yield replace(event, run=run)
    if len(seen) != expected:
        raise StookError(
            f"The last run expired from {topic} during this replay, so nothing was published. "
            f"Try again: stook replay {run.source}"
        )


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
