import re
import zlib
from contextlib import closing

import pytest
from hypothesis import settings

from tests.support.feeds import SHARED
from tests.support.hubs import Hub
from tests.support.provider import Provider
from tests.support.sites import serving

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def hub(tmp_path):
    return Hub(tmp_path / "hub")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """One served hub for all the tests that only add sources of their own to it."""
    with serving(tmp_path_factory.mktemp("site")) as site:
        yield site


@pytest.fixture
def name(request):
    """A source's name that no other test uses. It is the source's set too."""
    words = re.sub(r"[^a-z]+", "-", request.node.originalname.removeprefix("test_"))
    return f"{words[:30]}-{zlib.crc32(request.node.nodeid.encode()):x}"


@pytest.fixture
def provider():
    with closing(Provider()) as provider:
        yield provider


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("STOOK_TEST_SHARED does not name the folder of real records and schemas")
    return SHARED
