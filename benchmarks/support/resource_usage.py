"""Measures the time and memory that processes take."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from benchmarks.support.environments import embedded
from benchmarks.support.programs import CURRENT, Program

_SAMPLE_SECONDS = 0.25  # Each look reads the whole process table, on the cores being measured.


@dataclass(frozen=True, slots=True)
class Measure:
    """`megabytes` is the peak of the summed resident memory of all the command's processes."""

    seconds: float
    processor_seconds: float
    megabytes: float
    lines: list[dict[str, Any]]


class Meter:
    """Watches a process and its descendants.

    With `shared`, a page of memory that several of them hold counts once. That is slower to read.
    """

    def __init__(self, pid: int, shared: bool = False) -> None:
        self._process = psutil.Process(pid)
        self._shared = shared
        self.peak_megabytes = 0.0

    def sample(self) -> None:
        size = self._sum(
            lambda each: each.memory_full_info().pss if self._shared else each.memory_info().rss
        )
        self.peak_megabytes = max(self.peak_megabytes, size / 1e6)

    def processor_seconds(self) -> float:
        """User and system time so far, with that of the children that have ended."""
        return self._sum(lambda each: sum(each.cpu_times()[:4]))

    def _sum(self, read: Callable[[psutil.Process], float]) -> float:
        total = 0.0
        with suppress(psutil.NoSuchProcess):
            for each in (self._process, *self._process.children(recursive=True)):
                with suppress(psutil.NoSuchProcess):  # A process may end between two looks.
                    total += read(each)
        return total


def measure(*arguments: str | Path, memory: bool = True, program: Program = CURRENT) -> Measure:
    """Measure an embedded `stook` command, including its start and its exit.

    Without `memory`, the command is left alone, and its `megabytes` are 0.
    """
    started, spent = time.perf_counter(), _spent_by_children()
    with tempfile.TemporaryFile("w+") as output:
        with subprocess.Popen(
            [program.command, *arguments, "--json"], stdout=output, env=embedded()
        ) as command:
            meter = Meter(command.pid)
            while memory and command.poll() is None:
                meter.sample()
                with suppress(subprocess.TimeoutExpired):
                    command.wait(_SAMPLE_SECONDS)
        seconds, spent = time.perf_counter() - started, _spent_by_children() - spent
        output.seek(0)
        if command.returncode:
            sys.exit(f"stook {arguments[0]} exited with {command.returncode}:\n{output.read()}")
        return Measure(seconds, spent, meter.peak_megabytes, [json.loads(line) for line in output])


def _spent_by_children() -> float:
    """The processor time of the commands that have ended, with that of their workers."""
    times = os.times()
    return times.children_user + times.children_system
