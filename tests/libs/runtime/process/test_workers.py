from contextlib import closing

import pytest

from stook_records.errors import OutageError
from stook_runtime.process.workers import Crash, WorkerLostError, Workers
from tests.support.mischief import doze, obey


@pytest.fixture(scope="module")
def workers():
    with closing(Workers(count=1, seconds=30, megabytes=200)) as workers:
        yield workers


def test_an_item_that_kills_or_swells_its_worker_costs_only_itself(workers):
    first, died, swollen, last = workers.map(obey, ["a", "die", "swell", "b"], "job")
    assert (first, died, last) == ("A", Crash("The rules crashed their worker process."), "B")
    assert "more than 200 MB" in swollen.reason


def test_an_error_in_a_worker_is_raised_in_the_caller(workers):
    with pytest.raises(ValueError, match="invalid literal"):
        workers.call(int, "x")


def test_a_call_to_closed_workers_is_an_outage():
    with closing(Workers(count=1, seconds=30, megabytes=200)) as workers:
        assert workers.call(int, "1") == 1
    with pytest.raises(OutageError):
        workers.call(int, "1")


@pytest.mark.slow
def test_a_job_that_costs_worker_after_worker_is_given_up():
    with closing(Workers(count=1, seconds=0.4, megabytes=200)) as workers:
        for items in ([60] * 500, [0]):
            with pytest.raises(WorkerLostError, match="more than 5 records of a batch"):
                workers.map(doze, items, "hopeless")
        assert workers.map(doze, [0], "other") == [None]
