"""Compiles a source's rules in a worker, to find their mistakes before the harvest."""

import re
from pathlib import Path

from stook_records import Rules
from stook_records.errors import InvalidError
from stook_rules.field_mappings import load_mapping
from stook_rules.fixes import load_fixes
from stook_rules.saxon.xpath import compile_id_path
from stook_rules.steps.gates import GATES
from stook_rules.transforms import apply_transform
from stook_rules.transforms.python import rewrite_ids
from stook_rules.validations import validate


def check_rules(folder: Path, rules: Rules) -> None:
    transforms = [*rules.transform, *rules.formats.values()]
    for gate in GATES:
        validate(folder, gate.validations(rules), [], rules.phases)
        transforms += (fix.file for fix in load_fixes(folder, gate.fixes(rules)))
    for path in transforms:
        apply_transform(folder, path, [], rules.parameters)
    if rules.mapping:
        load_mapping(folder, rules.mapping)


def check_id_script(folder: Path, path: str) -> None:
    rewrite_ids(folder, path, [])


def check_replacement(pattern: str | None, replacement: str | None) -> None:
    if (pattern is None) != (replacement is None):
        raise InvalidError("`id_pattern` and `id_replacement` go together. Set both, or neither.")
    try:
        re.sub(pattern or "", replacement or "", "")
    except (re.error, IndexError) as error:
        raise InvalidError(f"`id_replacement` does not fit `id_pattern`: {error}.") from error


def check_id(expression: str) -> None:
    compile_id_path(expression)
