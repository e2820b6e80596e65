"""The time and memory that a `stook` command takes, its start and its exit included."""

import json
import subprocess
import sys
import sysconfig
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

STOOK = Path(sysconfig.get_path("scripts")) / "stook"

_SAMPLE_SECONDS = 0.25  # Each look reads the whole process table, on the cores being measured.


@dataclass(frozen=True, slots=True)
class Measure:
    """`megabytes` is the peak of the summed resident memory of all the command's processes."""

    seconds: float
    megabytes: float
    lines: list[dict[str, Any]]


def measure(*arguments: str | Path) -> Measure:
    started, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as output:
        with subprocess.Popen([STOOK, *arguments, "--json"], stdout=output) as command:
            while command.poll() is None:
                with suppress(psutil.Error):  # A process may end between two looks.
                    parent = psutil.Process(command.pid)
                    family = [parent, *parent.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                with suppress(subprocess.TimeoutExpired):
                    command.wait(_SAMPLE_SECONDS)
        seconds = time.perf_counter() - started
        output.seek(0)
        if command.returncode:
            sys.exit(f"stook {arguments[0]} exited with {command.returncode}:\n{output.read()}")
        return Measure(seconds, peak / 1e6, [json.loads(line) for line in output])
