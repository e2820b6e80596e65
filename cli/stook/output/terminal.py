"""What commands print. Text from records and sources stays text."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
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


def tell(value: object, text: str, as_json: bool) -> None:
    if as_json:
        emit(value)
    else:
        say(text)


def show_list(
    items: Iterable[Mapping[str, Any]], columns: Sequence[str], if_empty: str, as_json: bool
) -> None:
    listed = list(items)
    if as_json:
        for item in listed:
            emit(item)
    elif listed:
        tabulate(columns, ([item[column] for column in columns] for item in listed))
    else:
        say(if_empty)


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


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """Gives a function that shows a label, and how much is done of how much, on a terminal."""
    console = Console(stderr=True)
    columns = [TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()]
    hidden = not console.is_terminal
    with Progress(
        *columns, console=console, transient=True, disable=hidden, redirect_stdout=False
    ) as progress:
        bar = progress.add_task("", total=None)
        yield lambda label, done, total: progress.update(
            bar, description=_plain(label), completed=done, total=total
        )


def minute(moment: str | None) -> str | None:
    """One of the APIs' times, for people."""
    return moment and moment[:16].replace("T", " ") + " UTC"


def _plain(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)
