"""Giving back the memory that large records leave behind.

One small cycle may hold a whole record, and Python looks for cycles by the number of objects made.
And glibc keeps what each thread has freed, so every thread's largest batch would add up.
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
        self._least = 0
        self._malloc_trim = (
            getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
        )

    def trim(self) -> None:
        """Only once the process has grown, since memory that is given back is slow to get again."""
        size = self._process.memory_info().rss
        if size > self._least + _SLACK:
            gc.collect(1)
            if self._malloc_trim:
                self._malloc_trim(0)
            self._least = self._process.memory_info().rss
        self._least = min(self._least, size)
