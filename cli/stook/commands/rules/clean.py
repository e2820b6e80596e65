"""Defines `stook clean`, which shows what a cleaner makes of values."""

import io
import re
import sys
from collections.abc import Iterable, Iterator
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import emit, say
from stook.wiring.connect import connect_anywhere
from stook_client.models.cleanings import (
    LONGEST_VALUE,
    MOST_VALUES,
    CleanedValue,
    CleanerName,
    DateOrder,
)
from stook_records.errors import InvalidError

# What Python makes of bytes that are not UTF-8, in arguments and with "surrogateescape".
_UNDECODED = re.compile(r"[\ud800-\udfff]")


def clean(
    cleaner: Annotated[CleanerName, typer.Argument(metavar="date|type|language|rights")],
    values: Annotated[
        list[str] | None, typer.Argument(metavar="[VALUE...]", show_default=False)
    ] = None,
    order: Annotated[
        DateOrder | None, typer.Option(help="How to read a date such as 03/04/1920.")
    ] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show what a cleaner makes of dates, types, languages or rights. It needs no hub.

    Without values, it reads one from each line of standard input.

    Example: stook clean date "ca. 1920" "May 3-5, 1931"
    """
    if order and cleaner != "date":
        raise typer.BadParameter("it is only for dates.", param_hint="--order")
    if values:
        chunks = _chunks(values, "Value", MOST_VALUES)
    else:
        # Someone who types the values waits for each answer.
        chunks = _chunks(_input_lines(), "Line", 1 if sys.stdin.isatty() else MOST_VALUES)
    with connect_anywhere(url or hub) as client:
        for chunk in chunks:
            for cleaned in client.transformer.clean(cleaner, chunk, order):
                if not json:
                    say(_describe(cleaned))
                elif cleaner == "date":
                    emit(cleaned)
                else:
                    emit({"value": cleaned.value, "results": cleaned.results})


def _input_lines() -> Iterator[str]:
    text = io.TextIOWrapper(sys.stdin.buffer, "utf-8-sig", "surrogateescape")
    while line := text.readline(LONGEST_VALUE + 1):
        yield line.removesuffix("\n")


def _chunks(values: Iterable[str], noun: str, size: int) -> Iterator[list[str]]:
    """Group the values into requests. Those before a faulty value are still answered."""
    chunk: list[str] = []
    for number, value in enumerate(values, 1):
        if fault := _fault(value):
            yield chunk
            raise InvalidError(f"{noun} {number} {fault}")
        chunk.append(value)
        if len(chunk) == size:
            yield chunk
            chunk = []
    if chunk:
        yield chunk


def _fault(value: str) -> str | None:
    if _UNDECODED.search(value):
        return "is not UTF-8 text. Save the values as UTF-8, and try again."
    if len(value) > LONGEST_VALUE:
        return f"has more than {LONGEST_VALUE:,} characters. Shorten it, and try again."
    return None


def _describe(cleaned: CleanedValue) -> str:
    outcome = ", ".join(cleaned.results) or "not recognised"
    if cleaned.begin or cleaned.end:
        days = (("from", cleaned.begin), ("until", cleaned.end))
        outcome += f" ({' '.join(f'{word} {day}' for word, day in days if day)})"
    return f'"{" ".join(cleaned.value.splitlines())}": {outcome}'
