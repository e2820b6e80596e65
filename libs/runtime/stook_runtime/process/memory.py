"""Returns the memory that large records leave behind to the operating system.

One small reference cycle may hold a whole record, and Python collects cycles by the number of
objects made, not by their size. Also, glibc keeps what each thread has freed, so every thread's
largest batch would add up.
"""

import ctypes
import gc
import sys

import psutil

from stook_records.limits import MIB

_SLACK = 48 * MIB


class MemoryTrimmer:
    def __init__(self) -> None:
        self._process = psutil.Process()
        self._baseline = 0
        self._malloc_trim = (
            getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
        )

    def trim(self) -> None:
        """Release memory, but only if the process has grown, since getting it back is slow."""
        size = self._process.memory_info().rss
        if size > self._baseline + _SLACK:
            gc.collect(1)
            if self._malloc_trim:
                self._malloc_trim(0)
            self._baseline = self._process.memory_info().rss
        self._baseline = min(self._baseline, size)
