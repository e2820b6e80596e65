"""Applies a transform of any kind: XSLT, Python or OpenRefine. A file's name tells its kind."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from stook_records import Record
from stook_rules.bundles.files import normalize
from stook_rules.transforms.openrefine import load_history
from stook_rules.transforms.python import apply_script
from stook_rules.xslt.stylesheet import Output, load_stylesheet


def apply_transform(
    folder: Path, path: str, records: Sequence[Record], parameters: Mapping[str, str]
) -> list[Output]:
    """Each record's output. Even with no records, a mistake in the file raises `RulesError`."""
    path = normalize(path)
    if path.endswith(".py"):
        return apply_script(folder, path, records)
    if path.endswith(".json"):
        history = load_history(folder, path)
        return [history.apply(record.xml) for record in records]
    return load_stylesheet(folder, path, parameters).apply([record.xml for record in records])
