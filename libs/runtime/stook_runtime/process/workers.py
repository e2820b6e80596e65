"""Runs rules in worker processes, so that a crash or an endless loop loses only one record."""

import faulthandler
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Protocol, TypeVar

import psutil

from stook_records.errors import OutageError, StookError
from stook_records.limits import MIB
from stook_records.records import WORKER_LOST, Loss, Step
from stook_runtime.process.memory import MemoryTrimmer
from stook_runtime.process.worker_queue import WorkerQueue

Item = TypeVar("Item")
Result = TypeVar("Result")

_CRASHES = 5
_WATCH_SECONDS = 0.2
_ORPHAN_GRACE_SECONDS = 5


class WorkerLostError(StookError):
    """A worker ended, or was ended, before it answered."""


class _WorkerDiedError(WorkerLostError):
    """A worker ended though it was within its limits."""


@dataclass(frozen=True, slots=True)
class Crash:
    """Replaces the result of an item that crashes a worker, or exceeds its limits, even alone."""

    reason: str

    def loss(self, record_id: str, step: Step) -> Loss:
        return Loss(record_id, "failed", step, WORKER_LOST, self.reason)


class SafeMap(Protocol):
    """Applies a function to a list of items. Gives each item's result, or a `Crash` for it."""

    def __call__(
        self, function: Callable[[Sequence[Item]], Sequence[Result]], items: Sequence[Item], /
    ) -> Sequence[Result | Crash]: ...


class Workers:
    """A pool of single-threaded processes, started when first needed. Threads may share it."""

    def __init__(self, count: int, seconds: float, megabytes: int) -> None:
        self.count = count
        self._all = [_Worker(seconds, megabytes) for _ in range(count)]
        self._abandoned_jobs: dict[str, str] = {}
        self._queue = WorkerQueue(self._all)

    def call(
        self, function: Callable[[Item], Result], argument: Item, key: str | None = None
    ) -> Result:
        """Run a function that can be pickled, and raise what it raises.

        Calls with the same `key` go to the same worker where they can, for the sake of its caches.
        """
        with self._queue.borrow(key) as worker:
            try:
                return worker.call(function, argument)
            except _WorkerDiedError:  # Someone may have killed it, which is no fault of the work.
                return worker.call(function, argument)

    def run_task(
        self, task: Callable[[SafeMap], Result], job: str, key: str | None = None
    ) -> Result:
        """Run a task in a worker. It must do all that may crash through the `SafeMap` it is given.

        If the worker is lost, the task runs again in this process, and its `SafeMap` sends the
        items to workers one at a time. A job that loses worker after worker would starve all other
        work, so it raises `WorkerLostError`. Every later task of that job then raises it at once.
        """
        if job in self._abandoned_jobs:
            raise WorkerLostError(self._abandoned_jobs[job])
        try:
            return self.call(task, _map_directly, key)
        except WorkerLostError:
            return task(partial(self._map_one_by_one, job=job))

    def map(
        self,
        function: Callable[[Sequence[Item]], Sequence[Result]],
        items: Sequence[Item],
        job: str,
    ) -> Sequence[Result | Crash]:
        """Apply a function to items in a worker. An item that loses the worker gets a `Crash`."""
        return self.run_task(partial(_map_task, function, items), job) if items else []

    def _map_one_by_one(
        self,
        function: Callable[[Sequence[Item]], Sequence[Result]],
        items: Sequence[Item],
        job: str,
    ) -> Sequence[Result | Crash]:
        results: list[Result | Crash] = []
        for item in items:
            if job in self._abandoned_jobs:
                break
            try:
                results += self.call(function, [item])
            except WorkerLostError as error:
                results.append(Crash(str(error)))
                if sum(isinstance(each, Crash) for each in results) > _CRASHES:
                    self._abandoned_jobs[job] = (
                        f"On more than {_CRASHES} records of a batch: {error}"
                    )
        if job in self._abandoned_jobs:
            raise WorkerLostError(self._abandoned_jobs[job])
        return results

    def warm_up(self, function: Callable[[None], object]) -> None:
        """Start every process now, in the background, and have it run a function."""

        def warm() -> None:
            with suppress(StookError):  # The first real call meets any trouble again.
                self.call(function, None)

        for _ in self._all:
            threading.Thread(target=warm, daemon=True).start()

    def close(self) -> None:
        """End every process. Calls under way, and later ones, raise `OutageError`."""
        for worker in self._all:
            worker.close()


class _Worker:
    def __init__(self, seconds: float, megabytes: int) -> None:
        self._seconds = seconds
        self._megabytes = megabytes
        self._closed = False
        self._running: tuple[multiprocessing.process.BaseProcess, Connection] | None = None

    def call(self, function: Callable[[Item], Result], argument: Item) -> Result:
        try:
            process, pipe = self._running or self._start()
            pipe.send((function, argument))
            self._await(process.pid, pipe)
            answer: tuple[Result, Exception | None] = pipe.recv()
        except WorkerLostError:
            self._end()
            raise
        except (EOFError, OSError, psutil.Error) as error:
            self._end()
            self._refuse_if_closed()
            raise _WorkerDiedError("The rules crashed their worker process.") from error
        result, raised = answer
        if raised:
            raise raised
        return result

    def _start(self) -> tuple[multiprocessing.process.BaseProcess, Connection]:
        self._refuse_if_closed()
        # Saxon aborts in a process that forked.
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, self._seconds), daemon=True)
        try:
            with theirs:
                process.start()
            ours.recv()
        except (EOFError, OSError) as error:
            raise OutageError(f"A worker process cannot start: {error!r}") from error
        self._running = process, ours
        return self._running

    def _await(self, pid: int | None, pipe: Connection) -> None:
        deadline = time.monotonic() + self._seconds
        while not pipe.poll(_WATCH_SECONDS):
            if time.monotonic() > deadline:
                raise WorkerLostError(
                    f"The rules did not finish in {self._seconds:g} seconds. "
                    "Look for an endless loop, or raise STOOK_WORKER_SECONDS."
                )
            # Saxon does not start under an address-space limit, so resident memory is watched.
            if psutil.Process(pid).memory_info().rss > self._megabytes * MIB:
                raise WorkerLostError(
                    f"The rules took more than {self._megabytes:,} MB of memory. "
                    "Look for an endless loop, or raise STOOK_WORKER_MEGABYTES."
                )

    def _refuse_if_closed(self) -> None:
        if self._closed:
            raise OutageError("The workers have been shut down.")

    def _end(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()

    def close(self) -> None:
        self._closed = True
        self._end()


def _map_directly(
    function: Callable[[Sequence[Item]], Sequence[Result]], items: Sequence[Item]
) -> Sequence[Result]:
    return function(items) if items else []


def _map_task(
    function: Callable[[Sequence[Item]], Sequence[Result]], items: Sequence[Item], each: SafeMap
) -> Sequence[Result | Crash]:
    return each(function, items)


def _serve(pipe: Connection, seconds: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The service hands out the work and answers requests, so it goes first.
    if hasattr(os, "nice"):
        os.nice(5)
    # Saxon prints what it also reports, and the parent's standard output may be JSON.
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)
    trimmer = MemoryTrimmer()
    with suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            pipe.send(_answer(*pipe.recv(), seconds=seconds, log=nowhere))
            trimmer.trim()


def _answer(
    function: Callable[[Any], Any], argument: Any, *, seconds: float, log: int
) -> tuple[Any, Exception | None]:
    # If the parent is killed, nobody else would end a rule that loops for ever.
    faulthandler.dump_traceback_later(seconds + _ORPHAN_GRACE_SECONDS, exit=True, file=log)
    try:
        return function(argument), None
    except Exception as error:  # noqa: BLE001 - it is raised again in the parent
        return None, error
    finally:
        faulthandler.cancel_dump_traceback_later()
