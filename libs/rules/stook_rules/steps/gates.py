"""Defines the two gates, and decides from a record's findings whether it passes one."""

from dataclasses import dataclass

from stook_records import Finding, Loss, Record, Rules, Topic
from stook_records.oai import as_uri
from stook_records.records import Step
from stook_rules.results import GateName
from stook_rules.steps.apply_fixes import Checked


@dataclass(frozen=True, slots=True)
class Gate:
    """A gate keeps the losses of the step before it as well as its own."""

    name: GateName
    step: Step
    source: Topic
    target: Topic

    def filters(self, rules: Rules) -> tuple[str, ...]:
        return rules.harvest_filter if self.name == "harvest" else rules.transform_filter

    def reports(self, rules: Rules) -> tuple[str, ...]:
        return rules.harvest_report if self.name == "harvest" else rules.transform_report

    def validations(self, rules: Rules) -> list[str]:
        return list(dict.fromkeys([*self.filters(rules), *self.reports(rules)]))

    def fixes(self, rules: Rules) -> tuple[str, ...]:
        return rules.harvest_fixes if self.name == "harvest" else rules.transform_fixes


GATES = (
    Gate("harvest", "harvest_filter", Topic.HARVESTED, Topic.FILTERED),
    Gate("transform", "transform_filter", Topic.TRANSFORMED, Topic.VALIDATED),
)


def id_findings(record: Record) -> list[Finding]:
    """An id that a hub chose is served as it is, since links may depend on it already."""
    if not record.publication or as_uri(record.publication.id) == record.publication.id:
        return []
    message = (
        f'The published id "{record.publication.id}" is not legal in a URI, and a strict harvester '
        "may refuse it. encode-for-uri() in [publish] id corrects that, but changes the id."
    )
    return [Finding("", "id-not-a-uri", None, "warning", message, "/", None)]


def judge(checked: Checked, gate: Gate, rules: Rules) -> Loss | None:
    """The record's loss, or None if it passes. Only a filter's errors reject."""
    record, filters = checked.record, gate.filters(rules)
    if checked.fix_error:
        return Loss(record.id, "failed", gate.step, "fix-error", checked.fix_error)
    for path in filter(checked.errors.get, filters):
        return Loss(record.id, "failed", gate.step, "rule-error", checked.errors[path])
    errors = [f for f in checked.findings if f.severity == "error" and f.file in filters]
    if errors:
        cause = ", ".join(dict.fromkeys(error.rule for error in errors))
        messages = list(dict.fromkeys(error.message for error in errors))
        reason = "; ".join([*(message.rstrip(".") for message in messages[:-1]), messages[-1]])
        return Loss(record.id, "rejected", gate.step, cause, reason)
    # This comes last, because a hub's own rule about identifiers has the better advice.
    if record.publication and not record.publication.id:
        reason = "The output has nothing at the XPath that `id` in [publish] gives."
        return Loss(record.id, "failed", gate.step, "no-published-id", reason)
    return None
