"""Corrections, which write a source's table of replacements."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from stook_client.client import Client
from stook_harvester.replacements.table_text import with_replacements
from stook_records.errors import InvalidError
from tests.support.hubs import dc, stylesheet

RECORD = "<row><Name>Mill</Name><Kind>Doodad</Kind><Topic>Cats</Topic><Topic>Dogs</Topic></row>"
FIELDS = '[fields]\ntitle = "Name"\nsubject = "Topic"\ntype = { from = "Kind", clean = "type" }\n'
HEADER = "field,value,replacement\n"


@pytest.fixture
def harvester(site):
    return Client(site.http).harvester


@pytest.fixture
def source(site, name):
    """Writes a source with this transform, and gives its name."""

    def write(text=FIELDS, ending="toml", called=name):
        sheet = site.write(f"data/{name}.csv", "Name,Kind,Topic\nMill,Doodad,Cats\n")
        rules = {"transform": [site.write(f"rules/{name}.{ending}", text)]}
        site.source(called, harvest={"kind": "table", "path": sheet}, rules=rules)
        return called

    return write


@pytest.fixture
def output(harvester, name):
    return lambda of=name, xml=RECORD: harvester.workbench.try_record(of, xml=xml).fields


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", f"{HEADER}type,Plat,'=Map\n"),
        (f'{HEADER}type,"x",y', f'{HEADER}type,"x",y\ntype,Plat,\'=Map\n'),
        (
            '\ufeffNote;Field;Old;New\r\n"a\r\nb";type;plat.;\r\n;;x;y\r\n',
            '\ufeffNote;Field;Old;New\r\n"a\r\nb";type;plat.;\'=Map\r\n;;x;y\r\n',
        ),
        ("from,to\nPlat,y\n", "from,to,field\nPlat,y\nPlat,'=Map,type\n"),
        ("x|y\n", "value|replacement|field\nx|y\nPlat|'=Map|type\n"),
        (f"{HEADER}type,Plat,a\ntype,Plat,b\n", f"{HEADER}type,Plat,'=Map\ntype,Plat,\n"),
    ],
)
def test_a_row_is_written_safely_and_the_rest_of_the_table_is_kept(old, new):
    assert with_replacements("t.csv", old, "type", "Plat", ["=Map"]) == new


def test_a_first_correction_makes_the_table_and_a_second_is_harmless(site, harvester, source, name):
    source()
    done = [harvester.replace_value(name, "type", "Doodad", "Image") for _ in range(2)]
    assert [each.changed for each in done] == [True, False]
    assert (site.folder / f"values/{name}.csv").read_text() == f"{HEADER}type,Doodad,Image\n"


def test_two_corrections_at_once_are_both_kept(harvester, source, output):
    name = source()
    with ThreadPoolExecutor() as pool:
        pairs = [("Cats", "Felines"), ("Dogs", "(drop)")]
        list(pool.map(lambda pair: harvester.replace_value(name, "dc_subject", *pair), pairs))
    assert output()["dc_subject"] == ["Felines"]


def test_the_result_of_an_earlier_replacement_is_corrected(harvester, source, name, output):
    harvester.replace_value(source(), "dc_subject", "Cats", "Felines")
    harvester.replace_value(name, "dc_subject", "Felines", "Pets")
    assert output()["dc_subject"] == ["Pets", "Dogs"]


@pytest.mark.parametrize(
    ("correction", "reason"),
    [
        (("type", "Doodad", "Whatsit"), "does not recognise"),
        (("dc_type", "Image", "Text"), "is what the type cleaner writes"),
        (("dc_coverage", "Ohio", "Iowa"), "not one of DPLA's fields"),
        (("place", "Ohio", "Iowa"), "gives place no value"),
        (("subject", "Cats", " "), "Give a value and its replacement"),
    ],
)
def test_a_correction_that_would_not_work_is_refused(site, harvester, source, correction, reason):
    name = source()
    with pytest.raises(InvalidError, match=reason):
        harvester.replace_value(name, *correction)
    assert not (site.folder / f"values/{name}.csv").exists()


def test_a_shared_crosswalk_changes_for_one_source_only(harvester, source, name, output):
    other = source(called=f"{name}-other")
    harvester.replace_value(source(), "subject", "Cats", "Felines")
    assert (output()["dc_subject"][0], output(other)["dc_subject"][0]) == ("Felines", "Cats")


def test_a_shared_table_changes_for_one_source_only(site, harvester, source, name, output):
    table = site.write(f"values/{name}-all.csv", f"{HEADER}subject,Dogs,Hounds\n")
    source(text := f'values = "{table}"\n{FIELDS}', "b.toml", f"{name}-other")
    harvester.replace_value(source(text), "subject", "Cats", "Felines")
    assert output()["dc_subject"] == ["Felines", "Hounds"]
    assert "Felines" not in (site.folder / table).read_text()


def test_a_stylesheets_output_is_corrected_by_a_crosswalk_after_it(site, name):
    site.records(name, [dc("1", subject="Cats")], transform={"copy.xsl": stylesheet("")})
    site.run(name)
    assert "would change no record" in site.remote("replace", name, "subject", "Cts", "Pets").err
    assert "stook replay" in site.remote("replace", name, "dc_subject", "Cats", "Pets").out
    tried = Client(site.http).harvester.workbench.try_record(name)
    assert tried.fields["dc_subject"] == ["Pets"]


@pytest.mark.parametrize("field", ["rights_uri", "dc_rights"])
def test_words_are_replaced_by_a_rights_statement(harvester, source, output, field):
    name = source(f'{FIELDS}rights = "Use"\nrights_uri = "Use"\n')
    harvester.replace_value(name, field, "Ask us", "In Copyright")
    rights = output(xml="<row><Use>Ask us</Use></row>")["dc_rights"]
    assert "http://rightsstatements.org/vocab/InC/1.0/" in rights


def test_a_field_of_mods_is_corrected_by_its_name_in_the_index(harvester, source, output):
    harvester.replace_value(
        source(f'output = "mods"\n{FIELDS}'), "mods_subject_topic", "Cats", "Pets"
    )
    assert output()["mods_subject_topic"] == ["Pets", "Dogs"]


def test_a_title_is_corrected_though_its_name_in_mods_is_shared(harvester, source, output):
    name = source(f'output = "mods"\n{FIELDS}')
    harvester.replace_value(name, "mods_titleInfo_title", "Mill", "The mill")
    assert output()["mods_titleInfo_title"] == ["The mill"]


def test_a_name_that_the_rule_lists_itself_is_corrected(harvester, source, output):
    rule = 'collection = { from = "Name", values = { Mill = "Old mills" }, values_only = true }\n'
    harvester.replace_value(source(FIELDS + rule), "dc_isPartOf", "Old mills", "Mills")
    assert output()["dc_isPartOf"] == ["Mills"]
