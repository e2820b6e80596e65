"""Joins two sorted streams, such as generations or a ledger, without holding either in memory."""

from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import TypeVar

from stook_index.values import Entry

Item = TypeVar("Item")


def pair_up(
    old: Iterable[Item], new: Iterable[Item], key: Callable[[Item], str]
) -> Iterator[tuple[Item | None, Item | None]]:
    """Join two streams sorted by a unique key. A side that lacks a key gives None."""
    olds, news = iter(old), iter(new)
    left, right = next(olds, None), next(news, None)
    while left is not None or right is not None:
        if right is None or (left is not None and key(left) < key(right)):
            yield left, None
            left = next(olds, None)
        elif left is None or key(right) < key(left):
            yield None, right
            right = next(news, None)
        else:
            yield left, right
            left, right = next(olds, None), next(news, None)


def pair_entries(
    old: Iterable[Entry], new: Iterable[Entry]
) -> Iterator[tuple[Entry | None, Entry | None]]:
    return pair_up(old, new, attrgetter("id"))
