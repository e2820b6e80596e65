import re
import shutil
import tomllib
import zipfile
from types import SimpleNamespace

import pytest
from lxml import etree

from stook_records.errors import InvalidError
from tests.support.backends import ROOT
from tests.support.hubs import NEEDS_TITLE, counts, dc, stylesheet
from tests.support.names import unique_name

EXAMPLE = ROOT / "examples" / "ead"


@pytest.fixture(scope="module")
def example(site):
    """The EAD example, run with no fixes, with one, and with all of them."""
    name = unique_name("ead")
    shutil.copytree(EXAMPLE, site.folder / name)
    source = tomllib.loads((EXAMPLE / "sources" / "finding-aids.toml").read_text())
    harvest = source["harvest"] | {"path": f"{name}/finding-aids"}
    site.write(f"{name}/fixes/some.toml", '[[fix]]\nfile = "levels.xsl"\nfor = "no-level"')
    seen = []
    for fixes in ([], ["fixes/some.toml"], ["fixes/fixes.toml"]):
        rules = source["rules"] | {"repository": name, "harvest_fixes": fixes}
        site.source(name, harvest=harvest, rules=rules)
        run = site.run(name)
        seen.append((len(site.listed("validator", run, "findings")), counts(run)))
    return SimpleNamespace(name=name, last_run=run, findings_and_counts=seen)


def test_the_ead_examples_findings_fall_from_run_to_run(example):
    assert example.findings_and_counts == [
        (6, {"published": 2, "rejected": 1}),
        (4, {"published": 3}),
        (2, {"published": 2, "rejected": 1}),
    ]


@pytest.fixture(scope="module")
def audit(site, example):
    return site.remote("report", example.name, "--kind", "fixes", "--json").lines


def test_the_report_lists_each_fix_with_the_findings_that_called_for_it(audit):
    assert [(each["id"], each["fix"], each["reasons"]) for each in audit] == [
        ("ferry", "levels", ["choose-level"]),
        ("ferry", "move-dates", ["date-in-title"]),
        ("ferry", "normalize-dates", ["no-normal"]),
        ("grange", "normalize-dates", ["no-normal"]),
        ("mill", "drop-empty", []),
    ]


def test_the_report_shows_the_original_and_what_a_fix_changed(audit):
    assert re.search(r'^\+ +<unitdate normal="1888/1902">', audit[2]["changes"], re.MULTILINE)
    assert "<unittitle>Tolls<unitdate>" in audit[0]["original"]


def test_the_feed_serves_fixed_records(site, example):
    name = example.name
    assert 'normal="1888/1902"' in site.dev.live(set=name, prefix="ead")[f"oai:test:{name}:ferry"]


def test_the_fixes_of_one_record_are_listed(site, example):
    mill = site.api.each("validator", "runs", example.last_run["run"], "fixes", record="mill")
    assert [each["fix"] for each in mill] == ["drop-empty"]


def test_an_export_has_fixed_records(site, example, tmp_path):
    name = example.name
    site.remote("export", name, "--output", tmp_path / "fixed.zip")
    with zipfile.ZipFile(tmp_path / "fixed.zip") as fixed:
        assert fixed.namelist() == [f"{name}/ferry.xml", f"{name}/grange.xml"]
        assert "1888/1902" in etree.XML(fixed.read(f"{name}/ferry.xml")).xpath("//@normal")


def write_source(site, name, keys):
    """A source whose fix makes a title of 6 divided by the date. `keys` say when it applies."""
    fix = stylesheet(
        '<xsl:template match="dc:date"><dc:title><xsl:value-of select="6 idiv ."/></dc:title>'
        "</xsl:template>"
    )
    site.write(f"rules/{name}.xsl", fix)
    records = [dc("1", "Kept", date="0"), dc("2", "", date="2"), dc("3", "", date="0")]
    fixes = site.write(f"rules/{name}.toml", f'[[fix]]\nfile = "{name}.xsl"\n{keys}')
    harvest = {"kind": "xml", "path": site.write(f"{name}.xml", f"<all>{''.join(records)}</all>")}
    harvest |= {"record": "dc", "id": "dc:identifier"}
    rules = site.rules(name, transform_filter=NEEDS_TITLE) | {"transform_fixes": [fixes]}
    site.source(name, harvest=harvest, rules=rules, publish={"id": "$source || dc:title"})


@pytest.fixture(scope="module")
def titled(site):
    name = unique_name("titled")
    write_source(site, name, 'for = "title"')
    return SimpleNamespace(name=name, run=site.run(name))


def test_a_fix_may_supply_the_published_id(site, titled):
    name = titled.name
    assert list(site.dev.live(set=name)) == [f"oai:test:{name}3", f"oai:test:{name}Kept"]


def test_a_fix_that_raises_fails_its_record(site, titled):
    name, [loss] = titled.name, site.losses(titled.run)
    assert loss["reason"].startswith(f'The fix "{name}" failed. rules/{name}.xsl, line 3')


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", "line 1: A fix needs either `for`"),
        ("always = true\nafer = 'x'", 'Did you mean "after"'),
        ("always = true\nafter = '{name}'", "wait for one another"),
    ],
    ids=["no condition", "misspelt key", "waits for itself"],
)
def test_a_mistake_in_a_list_of_fixes_stops_the_run(site, name, keys, message):
    write_source(site, name, keys.format(name=name))
    with pytest.raises(InvalidError, match=message):
        site.start(name)
