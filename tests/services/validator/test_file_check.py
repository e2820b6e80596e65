import csv
import io

import pytest
from lxml import etree

from tests.support.backends import ROOT
from tests.support.hubs import NEEDS_TITLE, dc, stook

EXAMPLE = ROOT / "examples" / "ead"


def test_check_needs_no_hub_and_writes_fixed_copies_but_never_over_the_originals(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    aids, rules = EXAMPLE / "finding-aids", ("--rules", EXAMPLE / "rules" / "ead.sch")
    fixing = ("--fixes", EXAMPLE / "fixes" / "fixes.toml", "--fix")
    outcome = stook("check", aids, *rules, *fixing, "copies")
    assert outcome.status == 1
    assert "copies/mill.xml:13: error: A component has neither a title" in outcome.out
    assert outcome.out.endswith(
        "3 files checked: 1 error, 1 warning. 3 files fixed, in the folder copies.\n"
    )
    assert etree.parse("copies/ferry.xml").xpath("//@level") == ["collection", "series", "file"]
    assert "would overwrite" in stook("check", "copies", *rules, *fixing, "copies").err


@pytest.fixture
def check(site, tmp_path):
    """Runs `stook check` with a rule that asks for a title."""
    (rules := tmp_path / "title.sch").write_text(NEEDS_TITLE)
    return lambda *arguments: site.remote("check", *arguments, "--rules", rules)


@pytest.fixture
def file(tmp_path):
    """Two records in UTF-16. The second has no title, and its start tag ends on line 6."""
    spread = dc("=2", title="").replace(" xmlns", "\r\n xmlns")
    text = f'<?xml version="1.0" encoding="UTF-16"?>\r\n<all>\r\n{dc("é")}\r\n{spread}</all>'
    (file := tmp_path / "a.xml").write_text(text, encoding="utf-16", newline="")
    return file


@pytest.mark.usefixtures("file")
def test_findings_have_their_lines_in_the_file(check, tmp_path):
    (tmp_path / "b.xml").write_text("<all>\nR&D</all>")
    outcome = check(tmp_path, tmp_path / "absent.xml", "--record", "dc", "--json")
    assert outcome.status == 2
    assert [(each["rule"], each["line"]) for each in outcome.lines] == [
        ("title", 6),
        ("not-well-formed", 2),
        ("unreadable-file", None),
    ]


def test_findings_are_written_as_csv(check, file):
    [row] = csv.DictReader(io.StringIO(check(file, "--format", "csv").out))
    assert (row["file"], row["location"], row["line"]) == (str(file), "/all", "2")


def test_findings_are_written_as_svrl(check, file):
    report = check(file, "--format", "svrl")
    assert report.status == 1
    assert len(etree.XML(report.out.encode()).findall("{*}failed-assert")) == 1


def test_explain_lists_the_rules(check):
    assert "title (error): Add a title." in check("--explain").out


def test_a_file_with_no_findings_passes(check, tmp_path):
    (file := tmp_path / "a.xml").write_text(dc("1"))
    assert check(file).status == 0
