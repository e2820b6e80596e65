import json
import signal
import subprocess
from contextlib import chdir
from functools import partial

import pytest
from lxml import etree, html

from stook.commands.sources.init import copy_hub
from tests.support.hubs import stook
from tests.support.processes import running


def test_the_tests_of_the_demo_pass(tmp_path, monkeypatch):
    copy_hub("demo_hub", tmp_path)
    monkeypatch.chdir(tmp_path)
    fine = stook("test", "--json")
    assert fine.status == 0
    assert fine.lines[-1] == {"passed": 8, "failed": 0, "pending": 0, "errors": 0}
    assert [line["status"] for line in fine.lines[:-1]] == ["passed"] * 8


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    """The outcome of the demo's tests once a rule is broken, with the `folder` of its reports."""
    folder = tmp_path_factory.mktemp("broken")
    copy_hub("demo_hub", folder)
    rule = folder / "transforms" / "archives.xsl"
    rule.write_text(rule.read_text().replace("dateCreated, '/'", "dateCreated, '&lt;script>'"))
    with chdir(folder):
        outcome = stook("test", "tests/archives.xspec", "--junit", "r.xml", "--html", "r.html")
    outcome.folder = folder
    return outcome


def test_a_failure_is_status_1_and_is_named_with_its_line(broken):
    assert broken.status == 1
    assert "FAILED tests/archives.xspec, line 12: A record > has its date in EDTF" in broken.out
    assert broken.out.endswith("2 passed, 1 failed, 0 pending\n")


def test_the_junit_report_has_the_counts_and_the_failure(broken):
    junit = etree.parse(broken.folder / "r.xml").getroot()
    assert (junit.get("tests"), junit.get("failures")) == ("3", "1")
    assert "1872/1879" in junit.findtext("testsuite/testcase/failure")


def test_the_html_report_shows_markup_in_a_record_as_text(broken):
    page = html.parse(broken.folder / "r.html")
    assert "1872&lt;script&gt;" in page.findtext(".//pre/ins")
    assert not page.xpath("//script | //link | //pre//*[not(self::ins or self::del)]")


def test_a_folder_without_tests_is_status_2(tmp_path):
    empty = stook("test", tmp_path)
    assert empty.status == 2
    assert "There are no tests in" in empty.err


def test_a_file_that_cannot_be_read_is_status_2(tmp_path):
    missing = stook("test", tmp_path / "a.xspec", "--json")
    assert (missing.status, missing.lines[-1]["failed"]) == (2, 1)
    assert "There is no file" in missing.lines[0]["message"]


def test_scenario_a_new_hub_passes_its_tests_and_watching_runs_them_again(tmp_path):
    assert stook("init", tmp_path).status == 0

    # A shell's background job ignores Ctrl-C, and its children inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    command = ("test", tmp_path, "--watch", "--json")
    with running(*command, stdout=subprocess.PIPE, preexec_fn=heed) as process:
        rounds = (line for line in map(json.loads, process.stdout) if "passed" in line)
        assert next(rounds) == {"passed": 2, "failed": 0, "pending": 0, "errors": 0}
        (tmp_path / "tests" / "untitled.xml").replace(tmp_path / "tests" / "titled.xml")
        assert next(rounds)["errors"] == 1
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 2
