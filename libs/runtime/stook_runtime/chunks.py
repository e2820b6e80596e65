"""Processes a stream a piece at a time: in chunks, or on several threads."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def chunks(items: Iterable[Item], size: int = 1000) -> Iterator[list[Item]]:
    """As `itertools.batched` does from Python 3.12."""
    stream = iter(items)
    while chunk := list(islice(stream, size)):
        yield chunk


def parallel_map(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Map on threads, in order. Unlike an executor's `map`, this reads only a little ahead."""
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        yield from (each.result() for each in pending)
