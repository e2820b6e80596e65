"""The kinds of validation, behind one interface. A file's name tells its kind."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from stook_records import Record
from stook_rules.schematron import check_all
from stook_rules.schematron.checking import Verdict


def validate(
    folder: Path, paths: Sequence[str], records: Sequence[Record], phases: Mapping[str, str]
) -> list[list[Verdict]]:
    """For each path, each record's verdict. Even with no records, a mistake raises `RulesError`."""
    return check_all(folder, paths, [record.xml for record in records])
