import pytest

from stook.wiring.program import open_program
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from tests.support.hubs import Hub


@pytest.fixture(scope="module")
def role_needed(tmp_path_factory):
    with open_program(Hub(tmp_path_factory.mktemp("hub")).folder) as program:
        yield program.app.role_needed


def test_a_route_that_declares_no_role_is_refused():
    router = Router()
    router.get("/declared")(needs(None)(lambda: None))
    assert [each.role for each in router.routes] == [None]
    with pytest.raises(TypeError, match="/forgotten declares no role"):
        router.get("/forgotten")(lambda: None)


@pytest.mark.parametrize(
    ("method", "path", "role"),
    [
        ("GET", "/oai/", None),
        ("POST", "/oai/subset/dev", None),
        ("HEAD", "/oai/dev", "viewer"),
        ("GET", "/oai/other", "viewer"),
        ("GET", "/api/v1/indexer/openapi.json", None),
        ("GET", "/api/v1/harvester/hub/files/health/live", "editor"),
        ("GET", "/api/v1/harvester/hub/settings/", "editor"),
        ("GET", "/api/v1/unknown/health/live", "viewer"),
        ("GET", "/sign-in", None),
    ],
)
def test_an_address_needs_the_role_of_the_route_that_answers_it(role_needed, method, path, role):
    assert role_needed(method, path) == role
