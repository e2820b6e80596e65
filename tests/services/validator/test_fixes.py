import csv
import io
import re
import shutil
import tomllib
import zipfile

import pytest
from lxml import etree

from stook_records.errors import InvalidError
from tests.support.backends import ROOT
from tests.support.hubs import NEEDS_TITLE, counts, dc, stook, stylesheet

EXAMPLE = ROOT / "examples" / "ead"


def test_the_ead_examples_findings_fall_from_run_to_run(site, name, tmp_path):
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
    assert seen == [
        (6, {"published": 2, "rejected": 1}),
        (4, {"published": 3}),
        (2, {"published": 2, "rejected": 1}),
    ]

    audit = site.remote("report", name, "--kind", "fixes", "--json").lines
    assert [(each["id"], each["fix"], each["reasons"]) for each in audit] == [
        ("ferry", "levels", ["choose-level"]),
        ("ferry", "move-dates", ["date-in-title"]),
        ("ferry", "normalize-dates", ["no-normal"]),
        ("grange", "normalize-dates", ["no-normal"]),
        ("mill", "drop-empty", []),
    ]
    assert re.search(r'^\+ +<unitdate normal="1888/1902">', audit[2]["changes"], re.MULTILINE)
    assert "<unittitle>Tolls<unitdate>" in audit[0]["original"]
    assert 'normal="1888/1902"' in site.dev.live(set=name, prefix="ead")[f"oai:test:{name}:ferry"]
    mill = site.api.each("validator", "runs", run["run"], "fixes", record="mill")
    assert [each["fix"] for each in mill] == ["drop-empty"]

    site.remote("export", name, "--output", tmp_path / "mended.zip")
    with zipfile.ZipFile(tmp_path / "mended.zip") as mended:
        assert mended.namelist() == [f"{name}/ferry.xml", f"{name}/grange.xml"]
        assert "1888/1902" in etree.XML(mended.read(f"{name}/ferry.xml")).xpath("//@normal")


def test_a_fix_may_supply_the_published_id_and_one_that_raises_fails_its_record(site, name):
    fix = stylesheet(
        '<xsl:template match="dc:date"><dc:title><xsl:value-of select="6 idiv ."/></dc:title>'
        "</xsl:template>"
    )
    site.write(f"rules/{name}.xsl", fix)
    records = [dc("1", "Kept", date="0"), dc("2", "", date="2"), dc("3", "", date="0")]
    fixes = site.write(f"rules/{name}.toml", f'[[fix]]\nfile = "{name}.xsl"\nfor = "title"')
    harvest = {"kind": "xml", "path": site.write(f"{name}.xml", f"<all>{''.join(records)}</all>")}
    harvest |= {"record": "dc", "id": "dc:identifier"}
    rules = site.rules(name, transform_filter=NEEDS_TITLE) | {"transform_fixes": [fixes]}
    site.source(name, harvest=harvest, rules=rules, publish={"id": "$source || dc:title"})
    run = site.run(name)
    assert list(site.dev.live(set=name)) == [f"oai:test:{name}3", f"oai:test:{name}Kept"]
    [loss] = site.losses(run)
    assert loss["reason"].startswith(f'The fix "{name}" failed. rules/{name}.xsl, line 3')

    for keys, message in [
        ("", "line 1: A fix needs either `for`"),
        ("always = true\nafer = 'x'", 'Did you mean "after"'),
        (f"always = true\nafter = '{name}'", "wait for one another"),
    ]:
        site.write(fixes, f'[[fix]]\nfile = "{name}.xsl"\n{keys}')
        with pytest.raises(InvalidError, match=message):
            site.start(name)


def test_check_needs_no_hub_and_writes_mended_copies(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    aids, rules = EXAMPLE / "finding-aids", ("--rules", EXAMPLE / "rules" / "ead.sch")
    fixing = ("--fixes", EXAMPLE / "fixes" / "fixes.toml", "--fix")
    outcome = stook("check", aids, *rules, *fixing, "mended")
    assert outcome.status == 1
    assert "mended/mill.xml:13: error: A component has neither a title" in outcome.out
    assert outcome.out.endswith("3 files checked: 1 error, 1 warning. 3 mended, in mended.\n")
    assert etree.parse("mended/ferry.xml").xpath("//@level") == ["collection", "series", "file"]
    assert "would overwrite" in stook("check", "mended", *rules, *fixing, "mended").err


def test_findings_have_their_lines_in_the_file_in_every_form(site, tmp_path):
    (rules := tmp_path / "title.sch").write_text(NEEDS_TITLE)
    spread = dc("=2", title="").replace(" xmlns", "\r\n xmlns")
    text = f'<?xml version="1.0" encoding="UTF-16"?>\r\n<all>\r\n{dc("é")}\r\n{spread}</all>'
    (file := tmp_path / "a.xml").write_text(text, encoding="utf-16", newline="")
    (tmp_path / "b.xml").write_text("<all>\nR&D</all>")

    def check(*arguments):
        return site.remote("check", *arguments, "--rules", rules)

    outcome = check(tmp_path, tmp_path / "absent.xml", "--record", "dc", "--json")
    assert outcome.status == 2
    assert [(each["rule"], each["line"]) for each in outcome.lines] == [
        ("title", 6),
        ("not-well-formed", 2),
        ("unreadable-file", None),
    ]
    [row] = csv.DictReader(io.StringIO(check(file, "--format", "csv").out))
    assert (row["file"], row["location"], row["line"]) == (str(file), "/all", "2")
    report = check(file, "--format", "svrl")
    assert (report.status, len(etree.XML(report.out.encode()).findall("{*}failed-assert"))) == (
        1,
        1,
    )
    assert "title (error): Add a title." in check("--explain").out
    file.write_text(dc("1"))
    assert check(file).status == 0
