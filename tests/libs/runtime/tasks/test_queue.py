import threading
from contextlib import closing
from types import SimpleNamespace

import pytest
from pydantic import BaseModel
from sqlalchemy import MetaData

from stook_client.models.tasks import Upload
from stook_records.errors import InvalidError, NotFoundError, OutageError
from stook_runtime.settings import Settings
from stook_runtime.tasks.queue import Tasks
from stook_runtime.tasks.tables import task_tables
from tests.support.processes import wait_for

UPLOAD = Upload(id="a" * 32, parts=2)


class Note(BaseModel):
    text: str = ""


@pytest.fixture
def replica(backends):
    """Gives a new replica of a service that does this work."""
    metadata, stops = MetaData(), []
    tables = task_tables(metadata)

    def make(work):
        stops.append(threading.Event())
        context = SimpleNamespace(database=database, stopping=stops[-1], settings=Settings())
        tasks = Tasks(context, tables)
        tasks.begin, tasks.stop = tasks.offer("work", Note, work), stops[-1].set
        return tasks

    with closing(backends.database("console")) as database:
        with database.write() as connection:
            metadata.create_all(connection)
        yield make
        for stop in stops:
            stop.set()


def ended(tasks, task):
    wait_for(lambda: tasks.periodic_jobs[0].do() or tasks.get(task.id).status != "running")
    return tasks.get(task.id)


def endless(started, left):
    def work(note, job):
        job.output("half.txt").write(b"half")
        started.release()
        try:
            wait_for(lambda: not list(job.track([0])))
        finally:
            left.set()

    return work


def test_work_that_a_restart_cuts_short_begins_again_with_its_upload(replica):
    def copy(note, job):
        with job.open(UPLOAD) as file:
            job.output("copy.txt").writelines(job.track(file))
        return note

    started = threading.Semaphore(0)
    first, second = replica(endless(started, threading.Event())), replica(copy)
    first.files.put(UPLOAD.id, 0, b"one\n")
    first.files.put(UPLOAD.id, 1, b"two\n")
    task = first.begin(Note(text="a\0b"), "someone")
    assert started.acquire(timeout=60)
    first.stop()
    done = ended(second, task)
    assert (done.status, done.done, done.result) == ("done", 2, {"text": "a\0b"})
    assert (done.file, done.parts, second.files.get(task.id, 0)) == ("copy.txt", 1, b"one\ntwo\n")
    wait_for(lambda: is_gone(second, UPLOAD.id))


def is_gone(tasks, file):
    try:
        tasks.files.get(file, 0)
    except NotFoundError:
        return True
    return False


def test_a_busy_replicas_queue_goes_to_another_and_removal_stops_work(replica):
    started, left = threading.Semaphore(0), threading.Event()
    busy, idle = replica(endless(started, left)), replica(lambda note, job: note)
    held = [busy.begin(Note(), "someone") for _ in range(3)]
    assert all(started.acquire(timeout=60) for _ in held)
    assert ended(idle, busy.begin(Note(), "someone")).status == "done"
    assert [idle.get(task.id).status for task in held] == ["running"] * 3
    idle.remove(held[0].id)
    assert left.wait(60)


def test_an_outage_is_outlasted_and_an_error_is_told(replica):
    errors = [InvalidError("The file is empty."), OutageError("Away.")]

    def work(note, job):
        raise errors.pop()

    tasks = replica(work)
    failed = ended(tasks, tasks.begin(Note(), "someone"))
    assert (failed.status, failed.error, failed.file) == ("failed", "The file is empty.", None)
