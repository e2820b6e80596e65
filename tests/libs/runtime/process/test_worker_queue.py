import queue
import threading
from contextlib import ExitStack

from stook_runtime.process.worker_queue import WorkerQueue


def test_a_step_goes_to_the_worker_that_did_the_one_before():
    workers = WorkerQueue("ab")
    with workers.borrow("x") as first, workers.borrow("y") as second:
        assert first != second
    for key, expected in [("y", second), ("x", first), ("x", first), ("y", second)]:
        with workers.borrow(key) as worker:
            assert worker == expected


def test_a_step_takes_another_worker_rather_than_leave_it_idle():
    workers = WorkerQueue("ab")
    with workers.borrow("x") as first, workers.borrow("x") as second:
        assert {first, second} == {"a", "b"}


def test_every_waiting_thread_gets_a_worker_and_no_two_share_one():
    workers, results = WorkerQueue("ab"), queue.SimpleQueue()
    locks = {name: threading.Lock() for name in "ab"}

    def work(key):
        for _ in range(50):
            with workers.borrow(key) as worker:
                results.put(locks[worker].acquire(blocking=False))
                threading.Event().wait(0.0001)
                locks[worker].release()

    threads = [threading.Thread(target=work, args=[key]) for key in ("x", "y", "z", None, None)]
    with ExitStack() as stack:
        for thread in threads:
            thread.start()
            stack.callback(thread.join, 30)
    assert [results.get_nowait() for _ in range(250)] == [True] * 250
