from contextlib import closing

import pytest

from stook_records.errors import OutageError
from stook_runtime.process.workers import Crash, WorkerLostError, Workers
from tests.support.mischief import doze, obey


def test_an_item_that_kills_or_swells_its_worker_costs_only_itself():
    with closing(Workers(count=1, seconds=30, megabytes=200)) as workers:
        first, died, swollen, last = workers.map(obey, ["a", "die", "swell", "b"], "job")
        assert (first, died, last) == ("A", Crash("The rules crashed their worker process."), "B")
        assert "more than 200 MB" in swollen.reason
        with pytest.raises(ValueError, match="invalid literal"):
            workers.call(int, "x")
    with pytest.raises(OutageError):
        workers.call(int, "1")


@pytest.mark.slow
def test_a_job_that_costs_worker_after_worker_is_given_up():
    with closing(Workers(count=1, seconds=0.4, megabytes=200)) as workers:
        for items in ([60] * 500, [0]):
            with pytest.raises(WorkerLostError, match="more than 5 records of a batch"):
                workers.map(doze, items, "hopeless")
        assert workers.map(doze, [0], "other") == [None]
