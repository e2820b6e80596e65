"""The validator's work in a worker process: rules and field counts."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from stook_fields.mapping import map_fields
from stook_records import Finding
from stook_rules.errors import RecordError
from stook_rules.schematron import check_all
from stook_rules.xml import parse
from stook_validator.gates import Inspection


def inspect(
    folder: Path, filters: Sequence[str], reports: Sequence[str], documents: Sequence[str]
) -> list[Inspection]:
    paths = list(dict.fromkeys([*filters, *reports]))
    results = check_all(folder, paths, documents) if paths else []
    inspections = []
    for number, document in enumerate(documents):
        findings: list[Finding] = []
        filter_error = None
        for path, outcomes in zip(paths, results, strict=True):
            outcome = outcomes[number]
            if not isinstance(outcome, RecordError):
                # A finding goes by the file that the source names, whichever include raised it.
                findings += (replace(finding, file=path) for finding in outcome)
            elif path in filters:
                filter_error = filter_error or outcome.reason
            else:  # A report never costs a record, even when it breaks.
                findings.append(
                    Finding(path, "rule-error", None, "error", outcome.reason, "/", None)
                )
        fields = {name: len(values) for name, values in map_fields(parse(document)).items()}
        inspections.append(Inspection(findings, fields, filter_error))
    return inspections
