"""Tokens and roles on every service's API. The tests share one hub that asks for a token."""

import re
import subprocess
import sys

import httpx
import pytest

from stook.commands import SERVICES
from tests.support.hubs import dc
from tests.support.processes import free_port, wait_for
from tests.support.sites import serving

PUBLIC = ("/health/live", "/health/ready", "/asyncapi.json")
# These take more than an address has room for, and change nothing.
READING_POSTS = ("/runs/x/checked", "/runs/x/outputs", "/runs/x/records", "/cleanings")
RUNS = "/api/v1/harvester/sources/maps/runs"


@pytest.fixture(scope="module")
def closed(tmp_path_factory, new_environment):
    # Fuzzing makes up addresses to probe. Behind a proxy that is not there, none is reached.
    nowhere = dict.fromkeys(["http_proxy", "https_proxy"], f"http://127.0.0.1:{free_port()}")
    nowhere |= dict.fromkeys(["AWS_ENDPOINT_URL", "STOOK_DPLA_API"], nowhere["http_proxy"])
    nowhere |= {"AWS_EC2_METADATA_DISABLED": "true"}
    environment = new_environment() | nowhere | {"no_proxy": "127.0.0.1"}
    with serving(tmp_path_factory.mktemp("closed"), **environment) as site:
        site.records("maps", [dc("1")])
        site.run("maps")
        site.use_token(site.remote("token", "create", "root", "--role", "admin").out.strip())
        wait_for(lambda: ask(site, "GET", "/oai/dev") == 401)
        yield site


def ask(site, method, path, token=None, **options):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    with httpx.Client(base_url=site.url, headers=headers, verify=False) as http:
        return http.request(method, path, **options).status_code


def issue(site, role):
    [token] = site.remote("token", "create", "someone", "--role", role, "--json").lines
    return token


def routes(site):
    for service in SERVICES:
        document = httpx.get(f"{site.url}/api/v1/{service}/openapi.json").json()
        for path, operations in document["paths"].items():
            for method, operation in operations.items():
                yield method.upper(), re.sub(r"{\w+}", "x", path), operation


def test_only_the_public_routes_answer_without_a_token(closed):
    walked = list(routes(closed))
    assert len(walked) > 40
    for method, path, operation in walked:
        public = path.endswith(PUBLIC)
        assert ("security" not in operation) == public
        for token in (None, "stook_wrong"):
            assert ask(closed, method, path, token) == (200 if public else 401), path


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_the_prod_feed_needs_no_token(closed, method):
    assert ask(closed, method, "/oai") == 200


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_the_dev_feed_and_paths_that_only_look_public_need_a_token(closed, method):
    for path in ("/oai/dev", "/oai/dev/", "/api/other", "/api/v1/harvester/runs/x/health/live"):
        assert ask(closed, method, path) == 401


def test_an_unknown_path_outside_the_api_is_not_found(closed):
    assert ask(closed, "GET", "/anything") == 404


def test_each_role_reaches_only_its_own_routes(closed):
    viewer, editor = issue(closed, "viewer")["token"], issue(closed, "editor")["token"]
    for method, path, _ in routes(closed):
        for_admins = bool(re.search("/(tokens|users|backups|restores)", path))
        only_reads = method == "GET" or (method == "POST" and path.endswith(READING_POSTS))
        for_viewers = only_reads and not for_admins and "/harvester/hub/" not in path
        assert (ask(closed, method, path, viewer) != 403) == for_viewers, path
        assert (ask(closed, method, path, editor) == 403) == for_admins, path


def test_basic_authentication_opens_the_dev_feed_but_starts_no_run(closed):
    viewer, editor = issue(closed, "viewer")["token"], issue(closed, "editor")["token"]
    assert ask(closed, "POST", "/oai/dev", auth=("harvester", viewer)) == 200
    assert ask(closed, "POST", RUNS, auth=("browser", editor)) == 401


def test_a_token_is_listed_without_its_secret(closed):
    token = issue(closed, "viewer")
    listed = closed.remote("token", "list", "--json").out
    assert token["id"] in listed
    assert token["token"] not in listed


def test_a_token_is_stored_only_as_a_hash(closed):
    token = issue(closed, "viewer")
    database = closed.backends().database("console")
    with database.read() as connection:
        stored = str(connection.exec_driver_sql("SELECT * FROM tokens").all())
    database.close()
    assert token["id"] in stored
    assert token["token"] not in stored


def test_a_revoked_token_stops_working(closed):
    token = issue(closed, "viewer")
    assert ask(closed, "GET", "/oai/dev", token["token"]) == 200
    closed.remote("token", "revoke", token["id"])
    wait_for(lambda: ask(closed, "GET", "/oai/dev", token["token"]) == 401)


@pytest.mark.parametrize(
    "headers",
    [{"Host": "rebound.example"}, {"Origin": "https://other.example"}, {"X-Forwarded-For": "::1"}],
)
def test_before_any_token_only_this_machines_own_programs_get_in(site, headers):
    assert ask(site, "GET", "/oai/dev") == 200
    assert ask(site, "GET", "/oai/dev", headers=headers) == 401


@pytest.mark.parametrize("service", SERVICES)
def test_every_type_in_an_api_has_an_example(closed, service):
    document = httpx.get(f"{closed.url}/api/v1/{service}/openapi.json").json()
    schemas = document["components"]["schemas"]
    for name in re.findall(r"#/components/schemas/(?:Page_)?([A-Za-z]+)", str(document["paths"])):
        assert schemas[name].get("examples"), name


@pytest.mark.slow
@pytest.mark.one_back_end("cluster")  # PostgreSQL refuses more than SQLite does.
@pytest.mark.parametrize("service", SERVICES)
def test_schemathesis_finds_no_server_error(closed, service, tmp_path):
    token = issue(closed, "admin")["token"]
    command = [sys.executable, "-m", "schemathesis.cli", "run", "--no-color", "--seed", "1"]
    command += [f"{closed.url}/api/v1/{service}/openapi.json", "--max-examples", "10"]
    command += [
        "--checks",
        "not_a_server_error,response_schema_conformance,content_type_conformance",
    ]
    command += ["--phases", "examples,coverage,fuzzing", "-H", f"Authorization: Bearer {token}"]
    # It would find its own token in the list and revoke it, and then reach nothing.
    command += ["--exclude-name", "DELETE /api/v1/console/tokens/{token}"]
    if service != "harvester":  # These are the same code in every service.
        command += ["--exclude-path-regex", "/(tasks|uploads|health|metrics|asyncapi)"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert ask(closed, "GET", "/oai/dev", token) == 200
