"""Names the `stook` commands that a benchmark can run: this code's, and an installed release's."""

import argparse
import compileall
import os
import sys
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Program:
    name: str
    command: Path


def _current() -> Program:
    # pip compiles a release. With PYTHONDONTWRITEBYTECODE, this code would compile at each start.
    for folder in ("cli", "libs", "services"):
        compileall.compile_dir(Path(__file__).parents[2] / folder, quiet=1)
    return Program("this code", Path(sysconfig.get_path("scripts")) / "stook")


CURRENT = _current()


def released() -> Program:
    command = Path(os.environ.get("STOOK_TEST_RELEASED", ""))
    if not command.is_file():
        sys.exit("Set STOOK_TEST_RELEASED to the `stook` command of an installed 0.1.0.")
    return Program("0.1.0", command.absolute())


def add_alone_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--alone", action="store_true", help="leave out 0.1.0")


def compared(alone: bool) -> list[Program]:
    """0.1.0 and then this code, or this code alone."""
    return [CURRENT] if alone else [released(), CURRENT]


def in_turn(programs: Sequence[Program], rounds: int) -> list[Program]:
    """Each program once in each round. Every other round is reversed, so that drift cancels."""
    return [each for number in range(rounds) for each in programs[:: -1 if number % 2 else 1]]
