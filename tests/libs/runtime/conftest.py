from contextlib import closing

import pytest


@pytest.fixture
def bus(backends):
    with closing(backends.bus()) as bus:
        yield bus


@pytest.fixture
def database(backends):
    with closing(backends.database("test")) as database:
        yield database
