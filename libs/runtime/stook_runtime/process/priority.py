"""Lets long computations pause while the process answers a request.

A request releases the GIL for each row that it reads and each record that it decompresses. Beside a
busy thread, it would wait 5 ms each time to get the GIL back. The state is global, as the GIL is.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_PAUSE_SECONDS = 0.15

_changed = threading.Condition()
_urgent: list[None] = []


@contextmanager
def urgent() -> Iterator[None]:
    """Mark short work that someone is waiting for."""
    _urgent.append(None)
    try:
        yield
    finally:
        with _changed:
            _urgent.pop()
            _changed.notify_all()


def give_way() -> None:
    """Wait for the urgent work to end, but only briefly, so that the caller always advances."""
    with _changed:
        _changed.wait_for(lambda: not _urgent, _LONGEST_PAUSE_SECONDS)
