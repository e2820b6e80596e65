from contextlib import closing

import pytest

from stook_rules.testing import find_tests, run_tests
from stook_runtime.process.workers import Workers


@pytest.fixture(scope="session")
def workers():
    with closing(Workers(1, 60, 2048)) as pool:
        yield pool


@pytest.fixture
def run(write, workers):
    """Writes files, and gives the results of the tests among them."""

    def write_and_run(files):
        folder = write(files)
        return list(run_tests(folder, find_tests(folder), workers.call))

    return write_and_run
