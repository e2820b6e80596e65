import csv
import io
import json
import tarfile
import tomllib
import zipfile
from types import SimpleNamespace

import pytest
from lxml import etree

from tests.support.hubs import counts, dc, stylesheet
from tests.support.names import unique_name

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
    name = unique_name("awkward")
    more = "<dc:Title>Twin</dc:Title><dc:title>+again</dc:title></oai_dc:dc>"
    records = [
        dc(key, value, date=1900 * (key == "plain")).replace("</oai_dc:dc>", more)
        for key, value in zip(IDS, AWKWARD, strict=True)
    ]
    site.records(name, records, transform=stylesheet('<xsl:template match="dc:date"/>'))
    assert counts(site.run(name)) == {"published": 10}
    return name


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


@pytest.fixture(scope="module")
def tables(site, awkward, tmp_path_factory):
    """The awkward source as all.csv and all.xlsx, and the fields that each gives when harvested."""
    folder = tmp_path_factory.mktemp("tables")
    fields = {t: harvested_back(site, awkward, folder / t) for t in ("all.csv", "all.xlsx")}
    return SimpleNamespace(folder=folder, fields=fields)


@pytest.mark.parametrize("table", ["all.csv", "all.xlsx"])
def test_awkward_values_come_back_from_a_table_as_they_were(site, awkward, tables, table):
    original = fields_of(site, awkward)
    assert {each["dc_title"][0] for each in original.values()} == set(AWKWARD)
    assert tables.fields[table] == original


def test_no_cell_of_a_csv_file_is_a_formula(tables):
    rows = csv.reader(io.StringIO((tables.folder / "all.csv").read_text("utf-8-sig")))
    assert not [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]


def test_every_cell_of_a_workbook_is_text(tables):
    sheet = etree.XML(zipfile.ZipFile(tables.folder / "all.xlsx").read("xl/worksheets/sheet1.xml"))
    assert {cell.get("t") for cell in sheet.iter("{*}c")} == {"inlineStr"}


def test_one_xml_file_has_every_record(site, awkward, tmp_path):
    export(site, awkward, "--output", tmp_path / "all.xml")
    entries = etree.parse(tmp_path / "all.xml").getroot()
    assert {e.get("harvested_id"): e[0][0].text for e in entries} == {key: key for key in IDS}


def test_xml_is_split_into_chunks(site, awkward, tmp_path):
    export(site, awkward, "--output", tmp_path / "some.tgz", "--chunk", 4)
    with tarfile.open(tmp_path / "some.tgz", "r:gz") as chunks:
        files = map(chunks.extractfile, chunks)
        assert [len(etree.parse(each).getroot()) for each in files] == [4, 4, 2]


@pytest.fixture(scope="module")
def zipped(site, awkward, tmp_path_factory):
    """The files of an export to a zip, by name."""
    file = tmp_path_factory.mktemp("zipped") / "each.zip"
    export(site, awkward, "--output", file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_zip_has_a_file_for_each_record(zipped):
    assert sorted(etree.XML(each)[0].text for each in zipped.values()) == sorted(IDS)


def test_the_files_names_are_safe_on_windows(awkward, zipped):
    assert len({name.lower() for name in zipped}) == len(IDS)
    assert {f"{awkward}/plain.xml", f"{awkward}/con.xml"} & set(zipped) == {f"{awkward}/plain.xml"}


def test_a_folder_gets_the_same_files_as_a_zip(site, awkward, zipped, tmp_path):
    export(site, awkward, "--output", tmp_path / "folder")
    files = (tmp_path / "folder").glob(f"{awkward}/*.xml")
    assert zipped == {f"{awkward}/{each.name}": each.read_bytes() for each in files}


@pytest.fixture
def rows(site, tmp_path):
    """Exports as JSON Lines, and gives the rows."""

    def rows(*arguments):
        export(site, *arguments, "--output", tmp_path / "some.jsonl")
        return [json.loads(line) for line in (tmp_path / "some.jsonl").read_text().splitlines()]

    return rows


def test_the_hits_of_a_search_are_exported_with_chosen_fields(awkward, rows):
    labels = {"@id": f"oai:test:{awkward}:plain", "@source": awkward, "@harvested_id": "plain"}
    chosen = ("--where", "dc_identifier=plain", "--field", "dc_title")
    assert rows(awkward, *chosen) == [labels | {"dc_title": ["🌾", "+again"]}]


def test_records_are_exported_as_harvested(awkward, rows):
    assert len(rows(awkward, "--stage", "harvested", "--missing", "dc_date")) == 9


def test_an_export_of_prod_has_a_source_only_after_its_promotion(site, awkward, rows):
    assert rows("--env", "prod", "--query", f"@source={awkward}") == []
    site.promote(awkward)
    assert len(rows("--env", "prod", "--query", f"@source={awkward}")) == 10


def test_parquet_has_the_same_rows_as_json_lines(site, awkward, rows, tmp_path):
    from pyarrow.parquet import read_table

    [run] = export(site, awkward, "--output", tmp_path / "all.parquet")["runs"]
    assert read_table(tmp_path / "all.parquet").to_pylist() == rows("--run", run)


@pytest.fixture(scope="module")
def long_title(site):
    """A source whose only record has a title that is too long for a cell in Excel."""
    name = unique_name("long-title")
    site.records(name, [dc("1", "🌾" * 17_000)])
    site.run(name)
    return name


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.xlsx", 'dc_title of the record "oai:test:{name}:1" has more than the 32,767'),
        ("a.csv --field dc_titel", 'Did you mean "dc_title"?'),
        ("a.csv --format xml", "ends in .csv, but --format is xml"),
        ("a.zip --format csv", "Only XML"),
        ("a.xml --chunk 5", "need a zip, a tar or a folder"),
        ("a.xml --field dc_title", "XML has whole records"),
        ("{hub}", "has files in it already"),
    ],
)
def test_what_cannot_be_exported_is_refused_and_leaves_no_file(
    site, long_title, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    arguments, message = arguments.format(hub=site.folder), message.format(name=long_title)
    outcome = site.remote("export", long_title, "--output", *arguments.split())
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def long_csv(site, long_title, tmp_path_factory):
    return site.remote("export", long_title, "--output", tmp_path_factory.mktemp("long") / "a.csv")


def test_a_csv_cell_that_is_too_long_for_excel_is_warned_of(long_csv):
    assert "Excel would cut it" in long_csv.err


def test_an_export_to_a_table_prints_the_source_that_would_harvest_it(long_csv):
    assert tomllib.loads(long_csv.out.partition("\n\n")[2])["harvest"]["exported"]


def test_scenario_an_exports_task_is_fetched_listed_and_removed(site, awkward, tmp_path):
    task = site.api.post("indexer", "exports", source=awkward)["id"]
    assert site.remote("tasks", "fetch", task, "--output", tmp_path / "a.xml").status == 0
    assert len(etree.parse(tmp_path / "a.xml").getroot()) == 10
    [listed] = [each for each in site.remote("tasks", "--json").lines if each["id"] == task]
    assert (listed["service"], listed["done"], listed["total"]) == ("indexer", 10, 10)
    assert site.api.get("indexer", "exports", task)["records"] == 10
    assert "is removed" in site.remote("tasks", "remove", task).out
    assert task not in site.remote("tasks", "list").out


@pytest.mark.slow
def test_scenario_exports_go_to_s3_and_wrong_addresses_are_refused(hub, s3):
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
