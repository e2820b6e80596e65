"""Runs transforms of records and of ids that are written in Python, as Combine has them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from lxml import etree

from stook_records import Record
from stook_rules.errors import Place, RecordError, RulesError
from stook_rules.python_scripts import ScriptRecord, explain, load_script
from stook_rules.xml import parsing
from stook_rules.xslt.stylesheet import Output

Result = TypeVar("Result")


class _UnusableError(Exception):
    """What a script returned cannot be used."""


def apply_script(folder: Path, path: str, records: Sequence[Record]) -> list[Output]:
    return _call(folder, path, "python_record_transformation", records, _as_document)


def rewrite_ids(folder: Path, path: str, records: Sequence[Record]) -> list[str | RecordError]:
    return _call(folder, path, "transform_identifier", records, _as_id)


def _call(
    folder: Path, path: str, name: str, records: Sequence[Record], read: Callable[[object], Result]
) -> list[Result | RecordError]:
    function = load_script(folder, path).get(name)
    if not callable(function):
        raise RulesError(f"This script must define the function {name}(record).", Place(path))
    results: list[Result | RecordError] = []
    for record in records:
        try:
            results.append(read(function(ScriptRecord(record.id, record.xml))))
        except _UnusableError as error:
            results.append(RecordError(f"{path}: {error}"))
        except (Exception, SystemExit) as error:  # noqa: BLE001 - it costs only this record
            results.append(RecordError(str(explain(error, path))))
    return results


def _as_document(result: object) -> str | None:
    if isinstance(result, list | tuple) and len(result) == 3:
        result, problem, succeeded = result
        if not succeeded:
            text = problem.decode(errors="replace") if isinstance(problem, bytes) else problem
            raise _UnusableError(" ".join(str(text or "The script gave no reason.").split()))
    if isinstance(result, etree._ElementTree):
        result = result.getroot()
    if isinstance(result, etree._Element):
        result = parsing.serialize(result)
    if result is None:
        return None
    if not isinstance(result, str | bytes):
        raise _UnusableError(
            f"The script returned a value of type {type(result).__name__}. Return the record as "
            "text, bytes or an lxml element, or None to reject it."
        )
    try:
        return parsing.serialize(parsing.parse(_trimmed(result))) if result.strip() else None
    except parsing.XmlError as error:
        raise _UnusableError(f"The output is not well-formed XML: {error}") from error


def _as_id(result: object) -> str:
    if not isinstance(result, str):
        raise _UnusableError(f"An id is text, and the script returned {result!r:.80}.")
    if parsing.FORBIDDEN_CHARACTERS.search(result):
        raise _UnusableError(f"The id {result!r:.80} has a character that XML does not allow.")
    return str(result)  # lxml's strings hold on to their whole document.


def _trimmed(document: str | bytes) -> str | bytes:
    """Nothing may precede a declaration. Bytes stay whole, since they may be UTF-16."""
    return document.lstrip() if isinstance(document, str) else document
