"""Counts each rule's findings from run to run."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import dropwhile

from stook_client.client import Client
from stook_records.records import Severity
from stook_rules.results import GateName


@dataclass(frozen=True, slots=True)
class TrendRow:
    """One rule in one run. `change` is the difference in findings from the run before."""

    gate: GateName
    file: str
    rule: str
    severity: Severity
    run: str
    started: datetime
    status: str
    harvested: int
    findings: int
    records: int
    change: int | None


def trend_rows(client: Client, source: str, last: str) -> Iterator[TrendRow]:
    """Yields a row for each rule and each run up to `last`, even where the rule found nothing."""
    runs = [
        run
        for run in dropwhile(lambda run: run.run != last, client.harvester.runs(source))
        if run.status in ("done", "failed") and run.harvested and not run.limit
    ]
    counts = {
        ((each.gate, each.file, each.rule, each.severity), run.run): (each.findings, each.records)
        for run in runs
        for each in client.validator.rule_counts(run.run)
    }
    for rule in sorted({rule for rule, _ in counts}):
        before: int | None = None
        for run in reversed(runs):
            findings, records = counts.get((rule, run.run), (0, 0))
            change = None if before is None else findings - before
            yield TrendRow(
                *rule, run.run, run.started, run.status, run.harvested, findings, records, change
            )
            before = findings
