"""What can be known of the container deployment without a Docker engine."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

ROOT = Path(__file__).parents[2]
COMPOSE_FILE = ROOT / "docker-compose.yml"
COMPOSE = yaml.safe_load(COMPOSE_FILE.read_text())
CONTAINERS = COMPOSE["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
SERVICES = [Path(package).parent.name for package in PACKAGES if package.startswith("services/")]


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def last_instruction(name):
    final_stage = DOCKERFILE.rpartition("\nFROM ")[2]
    return re.findall(rf"^{name} (.*)", final_stage, re.MULTILINE)[-1]


def test_the_file_follows_the_compose_specification():
    schema = "--builtin-schema=vendor.compose-spec"
    checked = run(sys.executable, "-m", "check_jsonschema", schema, COMPOSE_FILE)
    assert checked.returncode == 0, checked.stdout + checked.stderr


@pytest.mark.parametrize("service", SERVICES)
def test_each_service_runs_and_checks_itself(service):
    container = CONTAINERS[service]
    assert json.loads(last_instruction("ENTRYPOINT")) == ["stook"]
    assert container["image"] == CONTAINERS["harvester"]["image"]
    assert container["command"] == ["service", service]
    assert container["healthcheck"]["test"][-1] == service


def test_every_container_has_a_health_check():
    assert [name for name, each in CONTAINERS.items() if "healthcheck" not in each] == []


def test_nothing_stands_in_the_way_of_a_second_replica():
    assert [name for name, each in CONTAINERS.items() if "container_name" in each] == []
    assert [name for name, each in CONTAINERS.items() if "ports" in each] == ["front-door"]


def test_the_front_door_is_on_loopback_and_cannot_reach_the_servers():
    front_door = CONTAINERS["front-door"]
    assert front_door["ports"] == ["${STOOK_FRONT_DOOR:-127.0.0.1:8000}:8080"]
    for server in ("kafka", "postgres", "solr"):
        assert set(CONTAINERS[server]["networks"]).isdisjoint(
            front_door.get("networks", ["default"])
        )


def test_the_front_door_looks_up_each_service_at_request_time():
    route = r"location (\S+) \{\s+set \$service (\S+);\s+proxy_pass http://\$service;"
    routes = dict(re.findall(route, (ROOT / "deploy/front-door.conf").read_text()))
    apis = {f"/api/v1/{service}/": f"{service}:8000" for service in SERVICES}
    del apis["/api/v1/console/"]
    assert routes == apis | {"/oai": "oai-provider:8000", "/": "console:8000"}


def test_only_the_harvester_sees_the_hub():
    assert [service for service in SERVICES if "volumes" in CONTAINERS[service]] == ["harvester"]
    (hub,) = CONTAINERS["harvester"]["volumes"]
    assert hub["target"] == last_instruction("WORKDIR")


@pytest.mark.parametrize(
    ("server", "folder"),
    [
        ("kafka", CONTAINERS["kafka"]["environment"]["KAFKA_LOG_DIRS"]),
        ("postgres", "/var/lib/postgresql/data"),
        ("solr", "/var/solr/data"),
        ("solr", CONTAINERS["solr"]["environment"]["SOLR_OPTS"].partition("zkServerDataDir=")[2]),
    ],
)
def test_data_outlives_its_container(server, folder):
    (mount,) = CONTAINERS[server]["volumes"]
    volume, target = mount.split(":")
    assert volume in COMPOSE["volumes"]
    assert Path(folder).is_relative_to(target)


@pytest.mark.parametrize("server", ["kafka", "solr"])
def test_images_have_the_versions_that_the_cluster_tests_run(server):
    pom = ElementTree.parse(ROOT / "deploy/servers/files" / server / "pom.xml")
    version = pom.findtext(f"{{*}}properties/{{*}}{server}.version")
    assert CONTAINERS[server]["image"].partition(":")[2] == version


def test_the_database_password_has_no_default():
    required = r"\$\{POSTGRES_PASSWORD:\?[^}]+\}"
    assert re.fullmatch(required, CONTAINERS["postgres"]["environment"]["POSTGRES_PASSWORD"])
    for service in SERVICES:
        assert re.search(f":{required}@", CONTAINERS[service]["environment"]["STOOK_DATABASE"])


def test_the_image_does_not_run_as_root():
    assert int(last_instruction("USER").partition(":")[0]) > 0


def test_the_build_gets_what_the_package_needs_and_nothing_else():
    needed = {Path(package).parts[0] for package in PACKAGES}
    needed |= {"pyproject.toml", "requirements.lock", "LICENSE", PROJECT["project"]["readme"]}
    copies = re.findall(r"^COPY (?!--from)(.*) \S+$", DOCKERFILE, re.MULTILINE)
    patterns = (ROOT / ".dockerignore").read_text().splitlines()
    assert {source for sources in copies for source in sources.split()} == needed
    assert "*" in patterns
    assert {pattern[1:] for pattern in patterns if pattern.startswith("!")} == needed


@pytest.fixture
def make_env(tmp_path):
    """The script in a clone of its own, since it writes beside docker-compose.yml."""
    (tmp_path / "deploy").mkdir()
    return shutil.copy(ROOT / "deploy/make-env", tmp_path / "deploy")


@pytest.fixture
def hub_folder(tmp_path):
    folder = tmp_path / "our $hub"
    folder.mkdir()
    (folder / "hub.toml").touch()
    return folder


def test_make_env_privately_writes_every_required_setting(make_env, hub_folder, tmp_path):
    assert run(make_env, hub_folder).returncode == 0
    file = tmp_path / ".env"
    settings = dict(line.split("=", 1) for line in file.read_text().splitlines())
    assert set(settings) == set(re.findall(r"\$\{(\w+):\?", COMPOSE_FILE.read_text()))
    assert settings["STOOK_HUB"] == f"'{hub_folder}'"
    assert re.fullmatch("[0-9a-f]{48}", settings["POSTGRES_PASSWORD"])
    assert file.stat().st_mode & 0o077 == 0


def test_make_env_never_replaces_a_password(make_env, hub_folder, tmp_path):
    run(make_env, hub_folder)
    first = (tmp_path / ".env").read_text()
    assert run(make_env, hub_folder).returncode == 2
    assert (tmp_path / ".env").read_text() == first


def test_make_env_refuses_a_folder_that_is_not_a_hub(make_env, tmp_path):
    refused = run(make_env, tmp_path)
    assert refused.returncode == 2
    assert "has no hub.toml" in refused.stderr
    assert not (tmp_path / ".env").exists()
