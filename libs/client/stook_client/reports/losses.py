"""Joins the validator's and the indexer's accounts of the records that a run did not publish."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import get_args

from stook_client.client import Client
from stook_client.models.harvester.runs import RunStatus
from stook_client.models.validator import Cause
from stook_client.routes import Listing
from stook_records import Loss
from stook_records.records import Fate, Step

STEPS: tuple[Step, ...] = get_args(Step)


@dataclass(frozen=True, slots=True)
class StepCount:
    """How many records reached a step, and how many were lost there, by fate."""

    step: Step
    reached: int
    lost: dict[Fate, int]


def loss_lists(client: Client, run: str, record: str | None = None) -> list[Listing[Loss]]:
    """Returns the list of each service that can lose a record, in the pipeline's order."""
    return [client.validator.losses(run, record=record), client.indexer.losses(run, record=record)]


def losses_at(
    client: Client, run: str, step: Step | None, fate: Fate | None, cause: str | None = None
) -> Listing[Loss]:
    """Lists the losses at one step, or else at all steps before the index."""
    if step == "index":
        return client.indexer.losses(run, fate=fate)
    return client.validator.losses(run, step=step, fate=fate, cause=cause)


def count_steps(run: RunStatus, causes: Iterable[Cause]) -> Iterator[StepCount]:
    """Counts the records at each step. What the validator did not lose, the indexer did."""
    lost: dict[Step, Counter[Fate]] = {step: Counter() for step in STEPS}
    for each in causes:
        lost[each.step][each.fate] += each.records
    if run.status == "done":
        totals = Counter[Fate](
            {"duplicate": run.duplicates, "rejected": run.rejected, "failed": run.failed}
        )
        lost["index"] = totals - sum(lost.values(), Counter[Fate]())
    reached = run.harvested
    for step in STEPS:
        yield StepCount(step, reached, lost[step])
        reached -= lost[step].total()
