import csv
import io
import json
import sys
import tarfile
import tomllib
import tracemalloc
import zipfile

import pytest
from lxml import etree

from stook_indexer.exports.archives import write_archive
from stook_indexer.exports.parquet import require_pyarrow
from stook_records.errors import InvalidError
from tests.support.hubs import counts, dc, stylesheet

AWKWARD = [
    "=1+1",
    "'=quoted",
    "''-2",
    "'Tis",
    "@home",
    "a | b",
    'x, "y"; z',
    "007",
    "_x0041_",
    "🌾",
]
IDS = ["../up", "A", "a", "con", "x/y", "x_y", '<"é">', "L" * 300, "L" * 301, "plain"]


@pytest.fixture(scope="module")
def awkward(site):
    """A source of values and ids that a careless export would spoil."""
    more = "<dc:Title>Twin</dc:Title><dc:title>+again</dc:title></oai_dc:dc>"
    records = [
        dc(key, value, date=1900 * (key == "plain")).replace("</oai_dc:dc>", more)
        for key, value in zip(IDS, AWKWARD, strict=True)
    ]
    site.records("awkward", records, transform=stylesheet('<xsl:template match="dc:date"/>'))
    assert counts(site.run("awkward")) == {"published": 10}
    return "awkward"


def export(site, *arguments):
    outcome = site.remote("export", *arguments, "--json")
    assert outcome.status == 0, outcome.err
    return outcome.lines[0]


def fields_of(site, source):
    hits = site.api.each("indexer", "search", source=source)
    return {hit["harvested_id"]: hit["fields"] for hit in hits}


def harvested_back(site, source, file):
    copy = f"{source}-{file.suffix[1:]}"
    site.write(f"sources/{copy}.toml", export(site, source, "--output", file)["source_file"])
    assert site.warnings(site.run(copy)) == []
    return fields_of(site, copy)


@pytest.mark.slow
def test_the_wayne_state_records_come_back_from_a_table_as_they_were(site, name, shared, tmp_path):
    file = shared / "data" / "oai" / "wayne-state-mods-250.xml"
    site.source(name, harvest={"kind": "xml", "path": str(file)})
    site.run(name)
    original = fields_of(site, name)
    assert len(original) == 250
    for table in ("all.csv", "all.xlsx"):
        assert harvested_back(site, name, tmp_path / table) == original


def test_awkward_values_come_back_too_and_none_is_a_formula(site, awkward, tmp_path):
    original = fields_of(site, awkward)
    assert {each["dc_title"][0] for each in original.values()} == set(AWKWARD)
    for table in ("all.csv", "all.xlsx"):
        assert harvested_back(site, awkward, tmp_path / table) == original
    rows = csv.reader(io.StringIO((tmp_path / "all.csv").read_text("utf-8-sig")))
    assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]
    sheet = etree.XML(zipfile.ZipFile(tmp_path / "all.xlsx").read("xl/worksheets/sheet1.xml"))
    assert {cell.get("t") for cell in sheet.iter("{*}c")} == {"inlineStr"}


def test_xml_in_one_file_in_chunks_and_a_file_for_each_record(site, awkward, tmp_path):
    for output in (["all.xml"], ["each.zip"], ["folder"], ["some.tgz", "--chunk", 4]):
        export(site, awkward, "--output", tmp_path / output[0], *output[1:])
    entries = etree.parse(tmp_path / "all.xml").getroot()
    assert {e.get("harvested_id"): e[0][0].text for e in entries} == {key: key for key in IDS}
    with tarfile.open(tmp_path / "some.tgz", "r:gz") as chunks:
        assert [len(etree.parse(chunks.extractfile(each)).getroot()) for each in chunks] == [
            4,
            4,
            2,
        ]
    with zipfile.ZipFile(tmp_path / "each.zip") as archive:
        zipped = {name: archive.read(name) for name in archive.namelist()}
    files = (tmp_path / "folder").glob("awkward/*.xml")
    assert zipped == {f"awkward/{each.name}": each.read_bytes() for each in files}
    assert sorted(etree.XML(each)[0].text for each in zipped.values()) == sorted(IDS)
    assert len({name.lower() for name in zipped}) == len(IDS)
    assert {"awkward/plain.xml", "awkward/con.xml"} & set(zipped) == {"awkward/plain.xml"}


def test_a_search_a_stage_and_the_feed_with_chosen_fields(site, awkward, tmp_path):
    from pyarrow.parquet import read_table

    def rows(*arguments):
        export(site, *arguments, "--output", tmp_path / "some.jsonl")
        return [json.loads(line) for line in (tmp_path / "some.jsonl").read_text().splitlines()]

    labels = {"@id": "oai:test:awkward:plain", "@source": awkward, "@harvested_id": "plain"}
    chosen = ("--where", "dc_identifier=plain", "--field", "dc_title")
    assert rows(awkward, *chosen) == [labels | {"dc_title": ["🌾", "+again"]}]
    assert len(rows(awkward, "--stage", "harvested", "--missing", "dc_date")) == 9
    assert rows("--env", "prod", "--query", f"@source={awkward}") == []
    site.promote(awkward)
    assert len(rows("--env", "prod", "--query", f"@source={awkward}")) == 10
    [run] = export(site, awkward, "--output", tmp_path / "all.parquet")["runs"]
    assert read_table(tmp_path / "all.parquet").to_pylist() == rows("--run", run)


def test_what_cannot_be_exported_is_refused_and_leaves_no_file(site, name, tmp_path, monkeypatch):
    site.records(name, [dc("1", "🌾" * 17_000)])
    site.run(name)
    monkeypatch.chdir(tmp_path)
    for arguments, message in {
        "a.xlsx": f'dc_title of the record "oai:test:{name}:1" has more than the 32,767',
        "a.csv --field dc_titel": 'Did you mean "dc_title"?',
        "a.csv --format xml": "ends in .csv, but --format is xml",
        "a.zip --format csv": "Only XML",
        "a.xml --chunk 5": "need a zip, a tar or a folder",
        "a.xml --field dc_title": "XML has whole records",
        f"{site.folder}": "has files in it already",
    }.items():
        outcome = site.remote("export", name, "--output", *arguments.split())
        assert (outcome.status, message in outcome.err) == (2, True), outcome.err
    assert not list(tmp_path.iterdir())
    outcome = site.remote("export", name, "--output", "a.csv")
    assert "Excel would cut it" in outcome.err
    assert tomllib.loads(outcome.out.partition("\n\n")[2])["harvest"]["exported"]
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InvalidError, match="parquet extra"):
        require_pyarrow()


def test_a_task_is_listed_fetched_and_removed(site, awkward, tmp_path):
    task = site.api.post("indexer", "exports", source=awkward)["id"]
    assert site.remote("tasks", "fetch", task, "--output", tmp_path / "a.xml").status == 0
    assert len(etree.parse(tmp_path / "a.xml").getroot()) == 10
    [listed] = [each for each in site.remote("tasks", "--json").lines if each["id"] == task]
    assert (listed["service"], listed["done"], listed["total"]) == ("indexer", 10, 10)
    assert site.api.get("indexer", "exports", task)["records"] == 10
    assert "is removed" in site.remote("tasks", "remove", task).out
    assert task not in site.remote("tasks", "list").out


@pytest.mark.slow
def test_to_s3(hub, s3):
    s3.create_bucket(Bucket="exports")
    hub.records("maps", [dc("1"), dc("2")])
    hub.stook("run")
    for key in ("all.xml", "each/"):
        assert hub.stook("export", "maps", "--output", f"s3://exports/{key}").status == 0
    keys = [each["Key"] for each in s3.list_objects_v2(Bucket="exports")["Contents"]]
    assert keys == ["all.xml", "each/maps/1.xml", "each/maps/2.xml"]
    assert len(etree.XML(s3.get_object(Bucket="exports", Key="all.xml")["Body"].read())) == 2
    assert hub.stook("tasks", "--json").lines == []
    assert "Write it as s3://BUCKET/" in hub.stook("export", "--output", "s3://exports").err
    refused = hub.stook("export", "maps", "--output", "s3://absent/all.xml")
    assert "s3://absent/all.xml cannot be used" in refused.err


@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_an_archives_memory_is_level_at_ten_times_the_files(kind, tmp_path):
    def peak(files):
        members = ((f"{'n' * 80}{number}", io.BytesIO(b"<a/>")) for number in range(files))
        with (tmp_path / "archive").open("w+b") as file:
            tracemalloc.start()
            write_archive(file, kind, members)
            most = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        return most

    # The lower of two, since Python grows tables of its own now and then.
    assert min(peak(1000), peak(1000)) < peak(100) + 100_000
