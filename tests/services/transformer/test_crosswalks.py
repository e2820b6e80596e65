"""A crosswalk in a run, and in the commands that try rules."""

import csv
import io
from types import SimpleNamespace

import pytest

from tests.support.crosswalks import children
from tests.support.hubs import counts, stook
from tests.support.names import unique_name

SHEET = """Number,Object_Title,Web_Link,Keywords,Date_Made,Item_Type,Copyright_Status
1,Main Street,https://example.org/1,Streets|Shops,"May 4, 1923",postcard,NoC-US
2,The mill,https://example.org/2,Mills,03/04/1920,Zork,Ask the museum.
3,The bridge,https://example.org/3,,ca. 1910,Zork,In Copyright
4,The dam,https://example.org/4,,,=Blorb,In Copyright
"""
CROSSWALK = """profile = "table"
output = "{output}"
{top}
[fields]
title = "Object_Title"
link = "Web_Link"
subject = {{ from = "Keywords", split = "|" }}
date = {{ from = "Date_Made", clean = "date" }}
type = {{ from = "Item_Type", clean = "type" }}
rights_uri = {{ from = "Copyright_Status", clean = "rights" }}
collection = {{ value = "Main Street postcards" }}
place = "Twon"
"""


def add_source(site, name, output="dc", top="", sheet=SHEET, **keys):
    harvest = {"kind": "table", "path": site.write(f"data/{name}.csv", sheet), "id": "Number"}
    path = site.write(f"crosswalks/{name}.toml", CROSSWALK.format(output=output, top=top))
    site.source(name, harvest=harvest, rules={"transform": [path]}, **keys)
    return path


def unrecognised(site, name):
    report = site.remote("report", name, "--kind", "unrecognised").out
    return list(csv.reader(io.StringIO(report.removeprefix("\ufeff"))))


@pytest.fixture(scope="module")
def postcards(site):
    name = unique_name("postcards")
    add_source(site, name)
    return SimpleNamespace(name=name, said=site.remote("run", name).out)


def test_the_feed_has_dublin_core_in_dplas_form(site, postcards):
    name = postcards.name
    assert children(site.dev.live(set=name)[f"oai:test:{name}:1"]) == {
        "dcterms:title": ["Main Street"],
        "dcterms:date": ["1923-05-04", "1923"],
        "dcterms:subject": ["Streets", "Shops"],
        "dcterms:type": ["Image"],
        "dcterms:format": ["postcard"],
        "dcterms:isPartOf": ["Main Street postcards"],
        "edm:rights": ["http://rightsstatements.org/vocab/NoC-US/1.0/"],
        "edm:isShownAt": ["https://example.org/1"],
        "edm:dataProvider": [f"The {name} library"],
    }


@pytest.mark.parametrize("output", ["dc", "mods"])
def test_dpla_would_accept_either_output(site, name, output):
    add_source(site, name, output)
    assert counts(site.run(name)) == {"published": 4}
    [preflight] = site.remote("preflight", name, "--json").lines
    assert (preflight["records"], preflight["rejected"]) == (4, 0)
    lacking = {each["reason"]: each["records"] for each in preflight["reasons"]}
    assert (lacking["no-date"], lacking["no-subject"], "no-type" in lacking) == (1, 2, False)


def test_the_report_has_the_unrecognised_values_by_field_and_count(site, postcards):
    assert unrecognised(site, postcards.name) == [
        ["field", "value", "replacement", "records", "example"],
        ["date", "03/04/1920", "", "1", "2"],
        ["rights_uri", "Ask the museum.", "", "1", "2"],
        ["type", "Zork", "", "2", "2"],
        ["type", "'=Blorb", "", "1", "4"],
    ]


def test_the_list_of_unrecognised_values_has_pages(site, postcards):
    run = site.api.get("harvester", "sources", postcards.name)["last_run"]["run"]
    listed = site.api.each("transformer", "runs", run, "unrecognised", limit=1, field="type")
    assert [each["value"] for each in listed] == ["Zork", "=Blorb"]


def test_the_summary_counts_them_and_names_a_column_that_no_record_has(postcards):
    assert "Not recognised: 1 value of date, 2 of type.\n" in postcards.said
    assert "Rights kept as words: 1 value.\n" in postcards.said
    assert f"stook report {postcards.name} --kind unrecognised --url " in postcards.said
    assert f'{postcards.name}.toml, line 12: no record has "Twon", for place.' in postcards.said
    assert "Keywords" not in postcards.said


def test_the_summary_warns_of_what_dpla_would_miss_and_leads_to_the_preflight(
    site, name, postcards
):
    both = "http://creativecommons.org/licenses/by/4.0/; http://rightsstatements.org/vocab/InC/1.0/"
    rows = f"5,The inn,,,,,In Copyright\n6,The well,https://example.org/6,,,,{both}\n"
    path = add_source(site, name, sheet=SHEET + rows)
    said = site.remote("run", name).out
    assert f"{path} left 1 record without something that DPLA requires" in said
    assert 'Rights conflict in 1 record, such as "6"' in said
    assert said.index(f"stook preflight {name}") < said.index(f"stook promote {name}")
    assert "DPLA requires" not in postcards.said


def test_the_report_filled_in_is_a_table_of_replacements(site, name):
    add_source(site, name)
    site.run(name)
    rows, filled = unrecognised(site, name), io.StringIO()
    for each in rows[1:]:
        each[2] = {"date": "1920-03-04", "type": "Text"}.get(each[0], "")
    csv.writer(filled).writerows(rows)
    add_source(site, name, top=f'values = "{site.write(f"values/{name}.csv", filled.getvalue())}"')
    [impact] = site.remote("impact", name, "--json").lines
    assert (impact["changed"], impact["unchanged"]) == (3, 1)
    site.replay(name)
    assert [each[0] for each in unrecognised(site, name)[1:]] == ["rights_uri"]


def test_a_rerun_still_reports_the_values_of_unchanged_records(site, name):
    add_source(site, name)
    site.run(name)
    add_source(site, name, sheet=f"{SHEET}5,The inn,https://example.org/5,,,Zork,In Copyright\n")
    site.run(name)
    assert ["type", "Zork", "", "3", "2"] in unrecognised(site, name)
    assert site.run(name)["same_as"]
    assert ["type", "Zork", "", "3", "2"] in unrecognised(site, name)


def test_try_shows_the_output_and_what_was_not_recognised(site, postcards):
    said = site.remote("try", postcards.name, "2").out
    assert ">The mill</dcterms:title>" in said
    assert '"Zork" was not recognised as a value of type.' in said


def test_a_mistake_is_reported_before_the_harvest(site, name):
    path = add_source(site, name, top='values = "absent.csv"')
    refused = site.remote("run", name)
    assert (refused.status, f"{path}, line 3: " in refused.err) == (2, True)
    assert site.api.get("harvester", "sources", name)["last_run"] is None


def test_a_new_organization_cannot_be_skipped_by_a_replay(site, name):
    add_source(site, name)
    site.run(name)
    add_source(site, name, organization="Another library")
    assert "cannot be skipped" in site.remote("reindex", name).err


def test_a_crosswalk_can_be_tested(hub):
    hub.write("values/types.csv", "value,replacement\nZork,Text\n")
    rule = 'type = { from = "Kind", values = "values/types.csv" }'
    hub.write("crosswalks/a.toml", f'[fields]\ntitle = "Title"\n{rule}')
    hub.write("tests/in.xml", "<record><Title>Oak</Title><Kind>Zork</Kind></record>")
    hub.write(
        "tests/out.xml",
        '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:dcterms="http://purl.org/dc/terms/" xmlns:edm="http://www.europeana.eu/schemas/edm/">'
        "<dcterms:title>Oak</dcterms:title><dcterms:type>Text</dcterms:type>"
        "<edm:dataProvider>Ours</edm:dataProvider></oai_dc:dc>",
    )
    case = '[[test]]\nname = "a"\ninput = "in.xml"\nexpected = "out.xml"\norganization = "Ours"\n'
    hub.write("tests/a.test.toml", f'{case}transform = "../crosswalks/a.toml"')
    assert stook("test", hub.folder / "tests").out.endswith("1 passed, 0 failed, 0 pending\n")


def test_the_runs_page_says_what_dpla_would_miss(site, name):
    add_source(site, name, sheet=SHEET.replace("https://example.org/3", "scans/3.tif"))
    page = site.http.get(f"/runs/{site.run(name)['run']}").text
    assert "left 1 record without something that DPLA requires" in page
