"""Prints text, tables and JSON. Text from records is never read as markup or control codes."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import TypeAlias, TypeVar

from pydantic_core import to_jsonable_python

Item = TypeVar("Item")
Cell: TypeAlias = str | int | None

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_UNLIMITED = 10_000


def say(text: str = "") -> None:
    print(printable(text), flush=True)


def complain(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def emit(value: object) -> None:
    """Prints a model, or plain data that may hold models, as one line of JSON."""
    print(json.dumps(value, default=to_jsonable_python), flush=True)


def tell(value: object, text: str, as_json: bool) -> None:
    if as_json:
        emit(value)
    else:
        say(text)


def show_list(
    items: Iterable[Item],
    headings: Sequence[str],
    row: Callable[[Item], Sequence[Cell]],
    if_empty: str,
    as_json: bool,
) -> None:
    """Prints each item whole as JSON, or else a table with the cells that `row` gives."""
    listed = list(items)
    if as_json:
        for item in listed:
            emit(item)
    elif listed:
        tabulate(headings, map(row, listed))
    else:
        say(if_empty)


def tabulate(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Prints a table, with numbers aligned to the right."""
    from rich.console import Console  # Here, so that `stook --help` starts quickly.
    from rich.table import Table

    cells = list(rows)
    table = Table(box=None, pad_edge=False)
    for number, heading in enumerate(headings):
        numeric = any(isinstance(row[number], int) for row in cells)
        table.add_column(heading, justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*(f"{c:,}" if isinstance(c, int) else printable(c or "-") for c in row))
    width = None if sys.stdout.isatty() else _UNLIMITED
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


def minute(moment: datetime | None) -> str | None:
    """Writes one of the services' times, which are in UTC, to the minute."""
    return f"{moment:%Y-%m-%d %H:%M} UTC" if moment else None


def printable(text: str) -> str:
    """Replaces control characters, so that no record can send commands to the terminal."""
    return _CONTROL.sub("\ufffd", text)
