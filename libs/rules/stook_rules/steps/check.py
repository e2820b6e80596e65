"""Takes records through a gate: applies fixes and validations, and counts fields."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from stook_fields.mapping import Shape, shape_of
from stook_records import Finding, Loss, Record, Run
from stook_rules.results import Repair
from stook_rules.steps.apply_fixes import Checked, Checker
from stook_rules.steps.gates import Gate, id_findings, judge
from stook_rules.steps.transform import publish
from stook_rules.xml.parse_cache import ParseCache


@dataclass(frozen=True)
class Inspection:
    """`fixed` is the record if a fix changed it."""

    loss: Loss | None
    fixed: Record | None = None
    findings: tuple[Finding, ...] = ()
    repairs: tuple[Repair, ...] = ()
    fields: Shape = ""

    def outcome(self, record: Record) -> Record | Loss:
        return self.loss or self.fixed or record


def inspect(
    folder: Path, gate: Gate, run: Run, records: Sequence[Record], cache: ParseCache | None = None
) -> list[Inspection]:
    rules, cache = run.rules, cache or ParseCache()
    checker = Checker(
        folder,
        gate.validations(rules),
        gate.fixes(rules),
        rules.phases,
        rules.parameters,
        cache.parse_with_fields,
    )
    all_checked = checker.check(records)
    # A fix may have supplied the id, or a set.
    fixed = [each for each in all_checked if each.repairs and each.record.publication]
    for checked, outcome in zip(
        fixed, publish(folder, run, [e.record for e in fixed], cache), strict=True
    ):
        if isinstance(outcome, Loss):
            checked.fix_error = outcome.reason
        else:
            checked.record = outcome
    return [_inspection(each, gate, run, cache) for each in all_checked]


def _inspection(checked: Checked, gate: Gate, run: Run, cache: ParseCache) -> Inspection:
    # A report never costs a record, even when it breaks.
    broken = (
        Finding(path, "rule-error", None, "error", reason, "/", None)
        for path, reason in checked.errors.items()
        if path not in gate.filters(run.rules)
    )
    return Inspection(
        judge(checked, gate, run.rules),
        checked.record if checked.repairs else None,
        (*checked.findings, *broken, *id_findings(checked.record)),
        tuple(checked.repairs),
        shape_of(cache.fields(checked.record.xml)),
    )
