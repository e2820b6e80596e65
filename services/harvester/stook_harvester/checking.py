"""Compiling rules in a worker, only to learn of their mistakes."""

from pathlib import Path

from stook_records import Rules
from stook_rules.fixes import load_fixes
from stook_rules.steps.gates import GATES
from stook_rules.transforms import apply_transform
from stook_rules.validations import validate
from stook_rules.xpath import compile_id_path


def check_rules(folder: Path, rules: Rules) -> None:
    transforms = [*rules.transform, *rules.formats.values()]
    for gate in GATES:
        validate(folder, gate.validations(rules), [], rules.phases)
        transforms += (fix.file for fix in load_fixes(folder, gate.fixes(rules)))
    for path in transforms:
        apply_transform(folder, path, [], rules.parameters)


def check_id(expression: str) -> None:
    compile_id_path(expression)
