import os
import re
import zlib
from collections import Counter
from contextlib import closing

import pytest
from hypothesis import settings

from tests.support.backends import Stack, backends_of
from tests.support.feeds import SHARED
from tests.support.hubs import Hub
from tests.support.provider import Provider
from tests.support.sites import serving

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Tests must never reach the cluster that a developer's shell is set to.
for variable in list(os.environ):
    if re.match("STOOK_(?!TEST_|STACK_)", variable):
        del os.environ[variable]
# Each worker starts Saxon and compiles every rule. Tests of work side by side ask for more.
os.environ["STOOK_WORKERS"] = "1"


def pytest_addoption(parser):
    about = "Fail a skipped test of the cluster or in the browser."
    parser.addoption("--require-cluster", action="store_true", help=about)


def _is_on_its_back_end(item):
    marker = item.get_closest_marker("one_back_end")
    on_cluster = bool(item.get_closest_marker("cluster"))
    return not marker or on_cluster == (marker.args == ("cluster",))


def _group_of(item):
    """A file's tests share a process. So do those of the cluster's site, which polls when idle."""
    on_site = item.get_closest_marker("cluster") and "site" in item.fixturenames
    return "site" if on_site else item.nodeid.partition("::")[0]


@pytest.hookimpl(tryfirst=True)  # Before xdist reads the groups.
def pytest_collection_modifyitems(items):
    items[:] = filter(_is_on_its_back_end, items)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group_of(item)))
    # Skipping in a fixture would come too late: pytest would have ended the embedded site for it.
    if "STOOK_STACK_DIR" not in os.environ:
        reason = (
            "Kafka, PostgreSQL and Solr: set STOOK_STACK_DIR (see docs/internals/development.md)"
        )
        for item in items:
            if item.get_closest_marker("cluster"):
                item.add_marker(pytest.mark.skip(reason))


def pytest_terminal_summary(terminalreporter):
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", []))
    for reason, tests in reasons.most_common():
        terminalreporter.line(f"{tests} x {reason}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    is_required = item.get_closest_marker("cluster") or "chromium" in item.fixturenames
    if report.skipped and is_required and item.config.option.require_cluster:
        reason = report.longrepr[2]
        # Other people's records are not in the repository, so no run can require them.
        if "STOOK_TEST_" not in reason:
            report.outcome, report.longrepr = "failed", f"A required test was skipped. {reason}"
    return report


@pytest.fixture(scope="session")
def stack():
    return Stack("")


@pytest.fixture(
    scope="session", params=["embedded", pytest.param("cluster", marks=pytest.mark.cluster)]
)
def new_environment(request):
    """Gives the settings of an empty back end. Tests that use it run on both kinds."""
    return request.getfixturevalue("stack").environment if request.param == "cluster" else dict


@pytest.fixture
def hub(tmp_path):
    return Hub(tmp_path / "hub")


@pytest.fixture
def backends(new_environment, hub):
    return backends_of(new_environment(), hub.folder)


@pytest.fixture(scope="session")
def site(tmp_path_factory, new_environment):
    """One served hub for all the tests that only add sources of their own to it."""
    with serving(tmp_path_factory.mktemp("site"), **new_environment()) as site:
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


@pytest.fixture
def s3(monkeypatch):
    import boto3  # Here, since they are slow to import.
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    for variable in [each for each in os.environ if each.startswith("AWS_")]:
        monkeypatch.delenv(variable)
    for variable, value in {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{server.get_host_and_port()[1]}",
        "AWS_ACCESS_KEY_ID": "dummy",
        "AWS_SECRET_ACCESS_KEY": "dummy",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    }.items():
        monkeypatch.setenv(variable, value)
    yield boto3.Session().client("s3")
    server.stop()
