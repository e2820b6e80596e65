"""Lends workers to threads, and gives work to the worker that did its previous step if it can."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Worker = TypeVar("Worker")

_REMEMBERED_KEYS = 1000


@dataclass(eq=False)
class _Request(Generic[Worker]):
    preferred: Worker | None
    granted: list[Worker] = field(default_factory=list)


class WorkerQueue(Generic[Worker]):
    """No worker is idle while a thread waits for one."""

    def __init__(self, workers: Sequence[Worker]) -> None:
        self._changed = threading.Condition()
        self._idle = list(workers)
        self._waiting: list[_Request[Worker]] = []
        self._last_with: dict[str, Worker] = {}

    @contextmanager
    def borrow(self, key: str | None = None) -> Iterator[Worker]:
        """Steps with the same `key` go to the same worker, unless another would be idle."""
        with self._changed:
            worker = self._take(self._last_with.pop(key, None) if key else None)
            if key:
                self._last_with[key] = worker
                if len(self._last_with) > _REMEMBERED_KEYS:
                    del self._last_with[next(iter(self._last_with))]
        try:
            yield worker
        finally:
            with self._changed:
                self._give_back(worker)

    def _take(self, preferred: Worker | None) -> Worker:
        if preferred is not None and preferred in self._idle:
            self._idle.remove(preferred)
            return preferred
        if self._idle:
            return self._idle.pop()  # The one used last, so that the others need not start.
        self._waiting.append(request := _Request(preferred))
        self._changed.wait_for(lambda: request.granted)
        return request.granted[0]

    def _give_back(self, worker: Worker) -> None:
        if not self._waiting:
            self._idle.append(worker)
            return
        suited = (e for e in self._waiting if e.preferred is None or e.preferred is worker)
        request = next(suited, self._waiting[0])
        self._waiting.remove(request)
        request.granted.append(worker)
        self._changed.notify_all()
