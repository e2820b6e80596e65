from contextlib import closing

import pytest

from stook_oai_provider.ledger import draft, update
from tests.support.ledgers import Ledgers


@pytest.fixture
def database(backends):
    with closing(backends.database("oai-provider")) as database:
        yield database


@pytest.fixture
def ledgers(database, monkeypatch):
    """A move of a few records takes several transactions here."""
    for module in (draft, update):
        monkeypatch.setattr(module, "CHUNK", 2)
    return Ledgers(database)
