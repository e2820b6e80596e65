"""What commands print. Text from records and sources stays text."""

import json
import re
import sys
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_UNLIMITED = 10_000


def say(text: str = "") -> None:
    print(_plain(text), flush=True)


def complain(text: str) -> None:
    print(_plain(text), file=sys.stderr, flush=True)


def emit(value: object) -> None:
    """One line of JSON Lines."""
    print(json.dumps(value), flush=True)


def tabulate(headings: Sequence[str], rows: Iterable[Sequence[str | int | None]]) -> None:
    """A table, with numbers to the right."""
    cells = list(rows)
    table = Table(box=None, pad_edge=False)
    for number, heading in enumerate(headings):
        numeric = any(isinstance(row[number], int) for row in cells)
        table.add_column(heading, justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*(f"{c:,}" if isinstance(c, int) else _plain(c or "-") for c in row))
    width = None if sys.stdout.isatty() else _UNLIMITED
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _plain(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)
