"""Turns a row that `stook export` wrote back into a record with the same fields."""

import re
from collections.abc import Sequence
from dataclasses import replace

from stook_harvester.readers.table.columns import Column
from stook_harvester.readers.table.records import ROOT

Cell = tuple[Column, str]

_FIELD = re.compile(r"(.+?)_((?=[^\W\d]).+)")  # Each half must be a name in XML.


def split_root(cells: Sequence[Cell]) -> tuple[str, list[Cell]]:
    """The root element that a row's fields start with, and their cells named without it.

    Columns such as `@id` are about the record, and no part of it.
    """
    fields = [(column, cell) for column, cell in cells if not column.path.startswith("@")]
    parts = [found for column, _ in fields if (found := _FIELD.fullmatch(column.name))]
    if len(parts) < len(fields) or len({each[1] for each in parts}) != 1:
        return ROOT, fields
    return parts[0][1], [
        (replace(column, name=each[2]), cell)
        for (column, cell), each in zip(fields, parts, strict=True)
    ]
