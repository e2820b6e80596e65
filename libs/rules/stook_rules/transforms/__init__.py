"""Applies a transform of any kind: a crosswalk, XSLT, Python or OpenRefine.

A file's name tells its kind.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from stook_records import Record
from stook_rules.bundles.files import normalize
from stook_rules.crosswalk.engine import Owner, apply_crosswalk
from stook_rules.crosswalk.field_values import Note
from stook_rules.transforms.openrefine import load_history
from stook_rules.transforms.python import apply_script
from stook_rules.xslt.stylesheet import Output, load_stylesheet

_NO_OWNER = Owner()


def apply_transform(
    folder: Path,
    path: str,
    records: Sequence[Record],
    parameters: Mapping[str, str],
    owner: Owner = _NO_OWNER,
) -> list[Output]:
    """Each record's output. Even with no records, a mistake in the file raises `RulesError`."""
    return [output for output, _ in apply_with_notes(folder, path, records, parameters, owner)]


def apply_with_notes(
    folder: Path, path: str, records: Sequence[Record], parameters: Mapping[str, str], owner: Owner
) -> Sequence[tuple[Output, Sequence[Note]]]:
    """Each record's output, with what a crosswalk noticed in it."""
    path = normalize(path)
    outputs: Sequence[Output]
    if path.endswith(".toml"):
        return apply_crosswalk(folder, path, records, owner)
    if path.endswith(".py"):
        outputs = apply_script(folder, path, records)
    elif path.endswith(".json"):
        history = load_history(folder, path)
        outputs = [history.apply(record.xml) for record in records]
    else:
        outputs = load_stylesheet(folder, path, parameters).apply([each.xml for each in records])
    return [(output, ()) for output in outputs]
