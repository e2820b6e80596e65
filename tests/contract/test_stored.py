import json
import shutil
from importlib.metadata import version

import pytest
from packaging.version import Version

from tests.support.hubs import counts, dc
from tests.support.sites import serving
from tests.support.storing import RECORDS, RULES, STORED, USER, answers, as_then
from tests.support.visitors import Visitor


@pytest.fixture(params=sorted(STORED.glob("*.zip")), ids=lambda path: path.stem)
def stored(request, tmp_path):
    shutil.unpack_archive(request.param, tmp_path)
    return json.loads((tmp_path / "expected.json").read_text())


def check_work_goes_on(site):
    before = site.prod.harvest()
    site.records("maps", [*RECORDS, dc("e")], **RULES)
    assert counts(site.run("maps")) == {"published": 3, "rejected": 1, "duplicates": 1}
    site.promote("maps")
    after = site.prod.harvest()
    assert (after.keys() - before.keys(), after | before) == ({"oai:test:maps:e"}, after)
    for _ in range(2):
        assert site.remote("rollback", "maps").status == 0
    assert site.prod.live().keys() == {f"oai:test:maps:{each}" for each in "abc"}


def test_this_version_has_stored_a_hub():
    """A development version may still change what it stores, so the last release stands for it."""
    current = Version(version("stook"))
    stored = {Version(path.stem) for path in STORED.glob("*.zip")}
    assert Version("0.1.0") in stored
    assert current.is_devrelease or current in stored, "Run: python -m tests.support.storing"


def test_a_stored_hub_opens_whole(stored, tmp_path):
    with serving(tmp_path / "hub") as site:
        assert site.http.get("/api/v1/harvester/runs").status_code == 401
        assert Visitor(site).sign_in(USER).status_code == 303
        site.use_token(stored["token"])
        assert as_then(answers(site), stored["answers"]) == stored["answers"]
        assert counts(site.finish(stored["waiting"])) == {"published": 1}
        check_work_goes_on(site)


@pytest.mark.slow
def test_a_stored_backup_restores_whole(stored, tmp_path, new_environment):
    with serving(tmp_path / "restored", **new_environment()) as site:
        restored = site.remote("restore", tmp_path / "backup.stook", "--replace")
        assert restored.status == 0, restored.err
        assert as_then(answers(site), stored["answers"]) == stored["answers"]
        check_work_goes_on(site)
