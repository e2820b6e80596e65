"""Takes a sample through all of a source's rules, and totals DPLA's verdicts. Runs in a worker."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from pathlib import Path

from stook_client.models.harvester.crosswalks import ReviewReason, ShownRecord
from stook_client.models.oai_provider.preflight import Remark
from stook_dpla.fields import Fields, read_fields
from stook_dpla.verdicts import judge, kept
from stook_records import Loss, Record, Run
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.steps.trace import trace_to_fields

_ADVICE = tomllib.loads(files(__package__).joinpath("advice.toml").read_text("utf-8"))
_NAMES_AT_DPLA = {"place": "place", "rights_uri": "edmRights", "manifest": "iiifManifest"}
_MOST_KINDS_OF_LOSS = 20


@dataclass(frozen=True, slots=True)
class Outcome:
    """`reasons` holds for this one record. A record that the hub loses has no `fields`."""

    id: str
    reasons: list[ReviewReason]
    fields: Fields | None = None

    @property
    def problems(self) -> list[str]:
        return [each.message for each in self.reasons if each.severity == "error"]


def outcomes_of(folder: Path, run: Run, records: Sequence[Record]) -> list[Outcome]:
    outcomes = []
    published: set[str] = set()
    for record, trace in zip(records, trace_to_fields(folder, run, records), strict=True):
        end = trace.outcome
        if isinstance(end, Loss):
            advice = f"The {end.step} step stops them. Mend the records, or that step's rules."
            outcomes.append(_lost(record.id, end.reason, advice))
        elif (name := end.publication.id if end.publication else end.id) in published:
            advice = "Make `id` in [publish] select a value that each record has to itself."
            outcomes.append(_lost(record.id, "Another record has the same published id.", advice))
        else:
            published.add(name)
            fields = read_fields(end.xml, name)
            reasons = [_reason(each, record.id) for each in judge(name, fields, None).remarks]
            outcomes.append(Outcome(record.id, reasons, fields))
    return outcomes


def totals(outcomes: Sequence[Outcome]) -> list[ReviewReason]:
    """Counts the records of each reason. Errors come first, and then the commonest."""
    found: dict[tuple[str, str], ReviewReason] = {}
    for reason in (each for outcome in outcomes for each in outcome.reasons):
        is_new = (reason.reason, reason.message) not in found
        if is_new and reason.reason == "lost" and len(found) > _MOST_KINDS_OF_LOSS:
            reason = replace(reason, message="The hub would not publish it, for another reason.")
        key = reason.reason, reason.message
        earlier = found.get(key)
        found[key] = replace(earlier, records=earlier.records + 1) if earlier else reason
    return sorted(found.values(), key=lambda each: (each.severity, -each.records))


def shown_record(outcomes: Sequence[Outcome], wanted: str | None) -> ShownRecord:
    """Shows the wanted record or, if it is not in the sample, the first."""
    ids = [None, *(each.id for each in outcomes), None]
    place = ids.index(wanted) if wanted and wanted in ids else 1
    outcome = outcomes[place - 1]
    fields = {
        name: values
        for name, field in FIELDS.items()
        if outcome.fields
        and (values := kept(outcome.fields, _NAMES_AT_DPLA.get(name, field.dc.partition(":")[2])))
    }
    problems = outcome.problems
    return ShownRecord(outcome.id, not problems, problems, fields, ids[place - 1], ids[place + 1])


def _lost(record: str, why: str, advice: str) -> Outcome:
    message = f"The hub would not publish it: {why}"
    return Outcome(record, [ReviewReason("lost", "error", message, advice, None, 1, record)])


def _reason(remark: Remark, record: str) -> ReviewReason:
    ours = _ADVICE.get(remark.reason, {})
    advice, field = ours.get("advice", remark.advice), ours.get("field")
    return ReviewReason(remark.reason, remark.severity, remark.message, advice, field, 1, record)
