"""Reads JSON Lines, in which each line is an object that becomes a record."""

import json
import re
from collections.abc import Iterator
from typing import TextIO, TypeAlias

from stook_harvester.readers import Fact, UnreadableError, Unusable
from stook_harvester.readers.table.columns import Column, Columns
from stook_harvester.readers.table.records import RowRecord
from stook_harvester.readers.table.rows import ROW_CHARACTERS, TOO_LONG
from stook_records.limits import RECORD_DEPTH

# An object is a tuple of pairs, so that a repeated key keeps every value. A number stays text.
_Object: TypeAlias = tuple[tuple[str, "_Value"], ...]
_Value: TypeAlias = "str | bool | list[_Value] | _Object | None"
_DECODER = json.JSONDecoder(
    object_pairs_hook=tuple, parse_int=str, parse_float=str, parse_constant=str, strict=False
)
_ONE_DOCUMENT = re.compile(r"\[\s*(\{|$)|\{$")


def read_json_lines(columns: Columns, text: TextIO, name: str) -> Iterator[Fact]:
    empty = True
    for number, line in enumerate(_lines(text), start=1):
        origin = f"{name}, line {number}"
        if line is None:
            yield Unusable(origin, "too-large", f"The line {TOO_LONG}.")
        elif not line.strip():
            continue
        elif empty and _ONE_DOCUMENT.match(line.strip()):
            raise UnreadableError(
                "it is one JSON document, and not JSON Lines. Put each record on a line of its "
                "own, as `jq -c '.[]'` does with a list."
            )
        else:
            yield from _read_line(columns, line, origin)
        empty = False
    if empty:
        raise UnreadableError("it is empty.")


def _lines(text: TextIO) -> Iterator[str | None]:
    """None stands for a line that is too long to hold."""
    while line := text.readline(ROW_CHARACTERS):
        if len(line) < ROW_CHARACTERS:
            yield line.lstrip("\ufeff").rstrip()  # Files that were joined keep their marks.
            continue
        while line and not line.endswith("\n"):
            line = text.readline(ROW_CHARACTERS)
        yield None


def _read_line(columns: Columns, line: str, origin: str) -> Iterator[Fact]:
    draft = RowRecord(origin)
    writer = _Writer(columns, draft)
    try:
        value = _DECODER.decode(line)
        content = writer.members(value, None, 1) if isinstance(value, tuple) else None
    except json.JSONDecodeError as error:
        problem = f"{error.msg.removesuffix(' at')} at character {error.pos + 1}"
        yield Unusable(origin, "unreadable-row", f"The line is not valid JSON: {problem}.")
    except RecursionError:
        reason = f"The line is nested deeper than the limit of {RECORD_DEPTH} levels."
        yield Unusable(origin, "too-deep", reason)
    else:
        if content is None:
            yield Unusable(origin, "unreadable-row", "The line is not a JSON object, in { and }.")
        elif content:
            yield from draft.finish(content, columns.id, writer.id)
        else:
            yield Unusable(origin, "unreadable-row", "The line's object has no values.")


class _Writer:
    """Writes one object as XML, and notes the first id that it passes."""

    def __init__(self, columns: Columns, draft: RowRecord) -> None:
        self._columns = columns
        self._draft = draft
        self.id = ""

    def members(self, pairs: _Object, parent: Column | None, depth: int) -> str:
        parts = []
        for key, value in pairs:
            column = self._columns.named(key, parent)
            for each in value if isinstance(value, list) else [value]:
                parts.append(self._element(column, each, depth + 1))
        return "".join(parts)

    def _element(self, column: Column, value: _Value, depth: int) -> str:
        if depth > RECORD_DEPTH:
            raise RecursionError
        if isinstance(value, tuple):
            content = self.members(value, column, depth)
        elif isinstance(value, list):
            content = "".join([self._element(column, each, depth + 1) for each in value])
        else:
            text = json.dumps(value) if isinstance(value, bool) else value or ""
            if not self.id and self._columns.has_ids(column):
                self.id = text
            return self._draft.elements(column, text)
        return content and f"<{column.name}>{content}</{column.name}>"
