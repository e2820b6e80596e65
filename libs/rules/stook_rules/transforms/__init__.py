"""The kinds of transform, behind one interface. A file's name tells its kind."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from stook_records import Record
from stook_rules.xslt import Output, load_stylesheet


def apply_transform(
    folder: Path, path: str, records: Sequence[Record], parameters: Mapping[str, str]
) -> list[Output]:
    """Each record's output. Even with no records, a mistake in the file raises `RulesError`."""
    return load_stylesheet(folder, path, parameters).apply([record.xml for record in records])
