"""Starts tasks, and runs each on whichever replica gets its lock."""

import secrets
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from datetime import timedelta
from functools import partial
from typing import IO, Any, TypeVar

import structlog
from pydantic import BaseModel
from sqlalchemy import delete, insert, select, update

from stook_client.models.paging import Page
from stook_client.models.tasks import Task, Upload
from stook_records.errors import NotFoundError, OutageError, StookError
from stook_runtime.http.paging import Window, page_of_rows
from stook_runtime.process.retry import retry_outages
from stook_runtime.service import Context, PeriodicJob
from stook_runtime.tasks.files import Files
from stook_runtime.tasks.tables import TaskTables

Item = TypeVar("Item")
Request = TypeVar("Request", bound=BaseModel)
Result = TypeVar("Result", bound=BaseModel)


_AT_ONCE = 3
_REPORT_SECONDS = 0.5

log = structlog.get_logger()


class _RemovedError(Exception):
    """The task has been deleted, so its work must stop."""


class Job:
    """Gives a running task its files and reports its progress.

    Any method may raise to end the task. Do not catch that.
    """

    def __init__(self, files: Files, output: IO[bytes], report: Callable[..., None]) -> None:
        self._files = files
        self._output = output
        self._report = report
        self._next_report = 0.0
        self.file: str | None = None
        self.done = 0
        self.uploads: set[str] = set()

    def advance(self, steps: int = 1) -> None:
        self.done += steps
        if time.monotonic() >= self._next_report:
            self._next_report = time.monotonic() + _REPORT_SECONDS
            self._report(done=self.done)

    def track(self, items: Iterable[Item], total: int | None = None) -> Iterator[Item]:
        """Iterate over items, and report each as a step of the task's progress."""
        self.done = 0
        self._report(done=0, total=total)
        for item in items:
            yield item
            self.advance()

    def output(self, name: str) -> IO[bytes]:
        """A seekable file for the task's output, which is kept if the task succeeds."""
        self.file = name
        return self._output

    def open(self, upload: Upload) -> AbstractContextManager[IO[bytes]]:
        """Open an uploaded file. It is deleted when the task has ended."""
        self.uploads.add(upload.id)
        return self._files.open(upload.id, upload.parts)


class Tasks:
    """`offer_kinds` is called before a task runs. It builds whatever offers the kinds of task."""

    def __init__(
        self, context: Context, tables: TaskTables, offer_kinds: Callable[[], object] = lambda: None
    ) -> None:
        self._offer_kinds = offer_kinds
        self._context = context
        self._database = context.database
        self._table = tables.tasks
        self._work: dict[str, Callable[[dict[str, Any], Job], BaseModel]] = {}
        self._running = select(self._table.c.id).filter_by(status="running").order_by("id")
        self._slots = threading.Semaphore(_AT_ONCE)
        self.files = Files(context.database, tables.parts)
        self._has_room = threading.Event()
        self.periodic_jobs = [
            PeriodicJob(self._start_waiting, 5, wake=self._has_room),
            PeriodicJob(self._expire, 3600),
        ]

    def offer(
        self, kind: str, model: type[Request], work: Callable[[Request, Job], BaseModel]
    ) -> Callable[[Request, str], Task]:
        """Register a kind of task.

        Returns a function that starts one, given a request and an actor.
        """
        self._work[kind] = lambda request, job: work(model.model_validate(request), job)
        return partial(self._start, kind)

    def _start(self, kind: str, request: BaseModel, actor: str) -> Task:
        now = self._database.now()
        task = f"{now:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
        row = {"id": task, "kind": kind, "request": request.model_dump(mode="json")}
        start = insert(self._table).values(status="running", done=0, parts=0, created=now)
        with self._database.write() as connection:
            connection.execute(start, row | {"actor": actor})
        self._start_waiting(only=task)
        return self.get(task)

    def get(self, task: str) -> Task:
        with self._database.read() as connection:
            if row := connection.execute(select(self._table).filter_by(id=task)).first():
                return Task(**row._asdict())
        raise NotFoundError(f'There is no task "{task}".')

    def result(self, task: str, kind: str, model: type[Result]) -> Result:
        found = self.get(task)
        if found.kind != kind:
            raise NotFoundError(f'The task {task} is of the kind "{found.kind}", not "{kind}".')
        if found.result is None:
            raise NotFoundError(f"The task {task} has no result. It is {found.status}.")
        return model.model_validate(found.result)

    def page(self, window: Window) -> Page[Task]:
        with self._database.read() as connection:
            return page_of_rows(
                connection,
                select(self._table),
                [self._table.c.id],
                window,
                lambda row: Task(**row._asdict()),
                descending=True,
            )

    def remove(self, task: str) -> Task:
        removed = self.get(task)
        with self._database.write() as connection:
            connection.execute(delete(self._table).filter_by(id=task))
        self.files.remove(task)
        return removed

    def _expire(self) -> None:
        before = self._database.now() - timedelta(days=self._context.settings.retention_days)
        with self._database.write() as connection:
            connection.execute(delete(self._table).where(self._table.c.finished < before))
        self.files.expire(before - timedelta(days=1))

    def _start_waiting(self, only: str | None = None) -> None:
        with self._database.read() as connection:
            waiting = [only] if only else connection.scalars(self._running).all()
        if waiting and self._slots.acquire(blocking=False):
            threading.Thread(target=self._run_all, args=[waiting], daemon=True).start()

    def _run_all(self, tasks: Sequence[str]) -> None:
        """Run tasks in turn. Skip any that is running elsewhere, so that it delays no other."""
        has_run = False
        try:
            for task in tasks:
                with suppress(OutageError, NotFoundError, _RemovedError):
                    if not self._context.stopping.is_set():
                        attempt = partial(self._run_if_free, task)
                        has_run |= retry_outages(attempt, self._context.stopping)
        finally:
            self._slots.release()
            if has_run:
                self._has_room.set()

    def _run_if_free(self, task_id: str) -> bool:
        with self._database.lock(f"task.{task_id}", wait=False) as held:
            if not held or (task := self.get(task_id)).status != "running":
                return False
            with tempfile.TemporaryFile() as output:
                job = Job(self.files, output, partial(self._report, task.id))
                outcome = self._execute(task, job, output)
            self._report(task_id, finished=self._database.now(), **outcome)
            for upload in job.uploads:
                self.files.remove(upload)
            return True

    def _execute(self, task: Task, job: Job, output: IO[bytes]) -> dict[str, object]:
        try:
            self._offer_kinds()
            result = self._work[task.kind](task.request, job).model_dump(mode="json")
            output.seek(0)
            kept = {"file": job.file, "parts": self.files.store(task.id, output)}
        except (OutageError, _RemovedError):
            raise
        except StookError as error:
            return {"status": "failed", "error": str(error)}
        except Exception as error:
            log.exception("A task raised an error", task=task.id)
            return {"status": "failed", "error": f"Stook has a fault: {error!r}"}
        return {"status": "done", "done": job.done, "result": result, **kept}

    def _report(self, task: str, **values: object) -> None:
        if self._context.stopping.is_set():
            raise OutageError("The service is shutting down.")
        with self._database.write() as connection:
            if not connection.execute(
                update(self._table).filter_by(id=task).values(values)
            ).rowcount:
                raise _RemovedError
