import pytest

from stook_console.web.pages import PARTS


@pytest.fixture(scope="session")
def page_routes():
    """The paths of all pages, by method, so that a walk over them takes in each new one."""
    listed = [each for part in PARTS for each in part.listed]
    return {method: [path for m, path, _ in listed if m == method] for method in ("GET", "POST")}
