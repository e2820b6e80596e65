from contextlib import closing

import pytest

from stook_harvester.tables import metadata
from tests.support.harvests import Harvester


@pytest.fixture
def harvester(backends):
    with closing(backends.database("harvester")) as database:
        with database.write() as connection:
            metadata.create_all(connection)
        yield Harvester(database)
