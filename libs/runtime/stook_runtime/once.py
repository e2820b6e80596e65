"""Puts off building something until it is first needed."""

import functools
import threading
from collections.abc import Callable
from typing import TypeVar

Built = TypeVar("Built")


def once(build: Callable[[], Built]) -> Callable[[], Built]:
    """Like `functools.cache`, but a thread waits for another's result rather than build again."""
    cached, building = functools.cache(build), threading.Lock()

    def get() -> Built:
        with building:
            return cached()

    return get
