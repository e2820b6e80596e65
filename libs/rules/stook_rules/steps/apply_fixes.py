"""Validates records, applies the fixes for their findings, and validates them again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from stook_records import Finding, Record
from stook_records.limits import excess
from stook_rules.errors import RecordError
from stook_rules.fixes import Fix, load_fixes
from stook_rules.results import Repair
from stook_rules.transforms import apply_transform
from stook_rules.validations import validate
from stook_rules.xml.diff import diff_of
from stook_rules.xml.parsing import XmlError
from stook_rules.xml.positions import Parse, Positions
from stook_rules.xslt.stylesheet import Output


@dataclass(slots=True)
class Checked:
    """A record as the fixes left it. `errors` has, by path, why a rule gave no verdict."""

    record: Record
    findings: list[Finding] = field(default_factory=list)
    errors: dict[str, str] = field(default_factory=dict)
    repairs: list[Repair] = field(default_factory=list)
    fix_error: str | None = None


@dataclass(frozen=True, slots=True)
class Checker:
    folder: Path
    validations: Sequence[str]
    fixes: tuple[str, ...]
    phases: Mapping[str, str]
    parameters: Mapping[str, str]
    parse: Parse = Positions

    def check(self, records: Sequence[Record]) -> list[Checked]:
        """A fix sees the findings that those before it have left, and runs once at most."""
        all_checked = [Checked(record) for record in records]
        fixes = load_fixes(self.folder, self.fixes)
        for fix in (each for each in fixes if each.always):
            self._apply(fix, all_checked)
        self._validate(all_checked)
        for fix in (each for each in fixes if not each.always):
            self._validate(self._apply(fix, [e for e in all_checked if fix.reasons(e.findings)]))
        return all_checked

    def _validate(self, all_checked: Sequence[Checked]) -> None:
        records = [each.record for each in all_checked]
        verdicts = validate(self.folder, self.validations, records, self.phases, self.parse)
        for number, checked in enumerate(all_checked):
            checked.findings, checked.errors = [], {}
            for path, column in zip(self.validations, verdicts, strict=True):
                if isinstance(verdict := column[number], RecordError):
                    checked.errors[path] = verdict.reason
                else:  # A finding goes by the file that is named, whichever include raised it.
                    checked.findings += (replace(finding, file=path) for finding in verdict)

    def _apply(self, fix: Fix, candidates: Sequence[Checked]) -> list[Checked]:
        """Give the records that it changed."""
        chosen = [each for each in candidates if not each.fix_error]
        outputs = apply_transform(
            self.folder, fix.file, [e.record for e in chosen], self.parameters
        )
        return [
            each for each, output in zip(chosen, outputs, strict=True) if _take(each, fix, output)
        ]


def _take(checked: Checked, fix: Fix, output: Output) -> bool:
    before = checked.record.xml
    try:
        if not isinstance(output, str):
            problem = output.reason if output else f"{fix.file} gave no output."
        elif not (problem := excess("", output) or ""):
            if not (changes := diff_of(before, output)):
                return False
            checked.repairs.append(Repair(fix.name, fix.reasons(checked.findings), changes))
            checked.record = replace(checked.record, xml=output)
            return True
    except XmlError as error:
        problem = f"Its output is not well-formed: {error}"
    checked.fix_error = f'The fix "{fix.name}" failed. {problem}'
    return False
