import csv
import io
import tomllib

import pytest

from stook_records.errors import InvalidError
from tests.support.hubs import dc
from tests.support.provider import Item, Reply

pytestmark = pytest.mark.one_back_end

PAGES = ["https://example.org/items/1", "https://example.org/items/2"]
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"


@pytest.fixture
def suggest(crosswalks, table):
    """Suggests a crosswalk for a spreadsheet with these columns."""

    def ask(columns, **options):
        text = io.StringIO()
        rows = enumerate(zip(*columns.values(), strict=True))
        csv.writer(text).writerows([["Row", *columns], *([f"r{n}", *row] for n, row in rows)])
        return crosswalks.suggest(table(text.getvalue()), **options)

    return ask


def rules(suggestion):
    assert suggestion.review.mistake is None
    return tomllib.loads(suggestion.review.text)["fields"]


def samples(suggestion, field):
    return next(each.samples for each in suggestion.review.fields if each.name == field)


def contentdm_item(alias, number=1):
    link = f"https://cdm1.contentdm.oclc.org/digital/collection/{alias}/id/{number}"
    return Item(f"oai:example.org:{alias}/{number}", dc(link, rights="Ours."), (alias,))


def test_columns_are_matched_by_their_names(suggest):
    columns = {"OBJECT TITLE": ["Mill"], "Photographer(s)": ["Jo"], "dc.subject 2": ["Mills"]}
    found = suggest(columns)
    assert rules(found) == {
        "title": "OBJECT_TITLE",
        "creator": "Photographer_s_",
        "subject": "dc.subject_2",
    }
    assert found.unsure == []


def test_a_misspelt_name_is_matched_and_called_unsure(suggest):
    found = suggest({"Descripton": ["A mill"]})
    assert (rules(found)["description"], found.unsure[0].field) == ("Descripton", "description")


def test_columns_are_matched_by_their_values(suggest):
    columns = {
        "A": ["https://example.org/1.jpg", "https://example.org/2.jpg"],
        "B": PAGES,
        "C": ["https://example.org/1/manifest.json", "https://example.org/2/manifest.json"],
        "D": ["ca. 1920", "May 1931"],
        "E": ["English", "French"],
        "F": ["Text", "Sound"],
        "G": ["In Copyright", "CC BY 4.0"],
        "H": ["PA", "TN"],
    }
    taken = {e.name: e.rule.sources for e in suggest(columns).review.fields if e.records}
    del taken["data_provider"]
    fields = ["thumbnail", "link", "manifest", "date", "language", "type", "rights_uri"]
    assert taken == {field: [name] for field, name in zip(fields, "ABCDEFG", strict=True)}


@pytest.mark.parametrize(
    ("column", "cells", "split"),
    [
        ("Subject", ["Mills|Rivers", "Dams"], "|"),
        ("Subject", ["Mills; Rivers;", "Dams"], ";"),
        ("Subject", ["Mills\nRivers", "Dams"], "\n"),
        ("Subject", ["mills, rivers, dams", "dams, mills"], ","),
        ("Subject", ["Smith, Jane", "Memphis, Tennessee", "Doe, John, 1900-1980"], None),
        ("Subject", ["The mill was built early; it burned down later", "Dams"], None),
        ("Subject", ["Black &amp; white", "Dams"], None),
        ("Creator", ["Smith, Jane", "Doe, John, Jr."], None),
    ],
)
def test_separators_are_noticed(suggest, column, cells, split):
    rule = rules(suggest({column: cells}))[column.lower()]
    assert rule == ({"from": column, "split": split} if split else column)


@pytest.mark.parametrize(
    ("dates", "order"),
    [
        (["03/04/1920", "25/12/1920"], "day-first"),
        (["03/04/1920", "12/25/1920"], "month-first"),
        (["03/04/1920", "05/06/1920"], None),
        (["03/04/1920", "25/12/1920", "12/25/1920"], None),
    ],
)
def test_the_order_of_dates_is_set_only_if_a_value_proves_it(suggest, dates, order):
    found = suggest({"Date": dates})
    assert rules(found)["date"].get("order") == order
    [doubt] = found.unsure
    assert ("stays as written" if order is None else f"is read as {order}") in doubt.message


def test_private_columns_are_listed_but_their_values_are_nowhere_in_the_crosswalk(suggest):
    private = {
        "Donor Name": ["Secret"],
        "Purchase Date": ["1987"],
        "Internal Description": ["Secret"],
        "Location": ["Box 3, Secret room"],
        "Worth": ["$987"],
    }
    found = suggest({"Title": ["Mill"], **private})
    assert [each.name for each in found.unused if each.private] == [
        each.replace(" ", "_") for each in private
    ]
    assert "Secret" not in found.review.text
    assert "987" not in found.review.text


def test_rights_are_never_made_up(suggest):
    found = suggest({"Title": ["Mill", "Dam"], "URL": PAGES, "Copyright?": ["Y", "N"]})
    assert (found.review.accepted, found.review.reasons[0].reason) == (0, "no-rights")


def test_default_rights_are_only_for_records_that_say_nothing(name, crosswalks, suggest):
    found = suggest(
        {"Rights": ["Ask us", "", ""], "License": ["", "CC0", ""]}, rights="In Copyright"
    )
    shown = [crosswalks.review(name, found.review.text, record=e).record for e in ("r0", "r2")]
    assert [each.fields.get("rights_uri") for each in shown] == [None, [IN_COPYRIGHT]]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"rights": "ours"}, "not one rights statement"), ({"profile": "omecka"}, '"omeka"')],
)
def test_an_unknown_statement_or_profile_is_refused(suggest, options, message):
    with pytest.raises(InvalidError, match=message):
        suggest({"Title": ["Mill"]}, **options)


def test_a_value_cannot_break_out_of_its_comment(suggest):
    assert list(rules(suggest({"Title": ['Mill"\nrights = "x"\x85\x7f']}))) == ["title"]


def test_a_hubs_own_profile_can_be_built_on(site, name, suggest):
    profile = site.write(f"crosswalks/{name}-base.toml", '[fields]\ntitle = "Donor"\n')
    found = suggest({"Donor": ["Jo"], "Tags": ["Mills"]}, profile=profile)
    assert (rules(found), samples(found, "title")) == ({"subject": "Tags"}, ["Jo"])


def test_a_contentdm_export_gets_thumbnails_and_not_the_records_own_date(suggest):
    link = "https://example.org/digital/collection/maps/id/1"
    columns = {"Reference URL": [link], "Date created": ["2019-01-02"], "CONTENTdm number": ["1"]}
    found = suggest(columns)
    assert (found.profile, samples(found, "date")) == ("contentdm", [])
    assert samples(found, "thumbnail")


@pytest.mark.parametrize(
    ("identifier", "link", "profile"),
    [
        ("1", "https://example.org/items/show/1", "omeka"),
        ("1", "https://example.org/islandora/object/maps%3A1", "islandora"),
        ("oai:example.org:1234/5", "http://hdl.handle.net/1234/5", "dspace"),
        ("oai:example.org:maps-1001", "https://example.org/maps/2", "bepress"),
        ("1", "https://example.org/1", "dc"),
    ],
)
def test_the_platform_is_recognised(site, name, provider, crosswalks, identifier, link, profile):
    provider.items = [Item(identifier, dc(link))]
    site.source(name, harvest=provider.harvest())
    found = crosswalks.suggest(name)
    assert (found.profile, rules(found), samples(found, "link")) == (profile, {}, [link])


def test_the_only_set_names_the_collection(site, name, provider, crosswalks):
    provider.items = [contentdm_item("maps"), contentdm_item("quilts")]
    site.source(name, harvest=provider.harvest(sets=["maps"]))
    assert rules(crosswalks.suggest(name)) == {"collection": {"value": "On maps"}}


@pytest.mark.parametrize("keep_header", [False, True])
def test_several_sets_give_a_table_of_names(site, name, provider, crosswalks, keep_header):
    provider.items = [contentdm_item("maps"), contentdm_item("p1.2")]
    sets = {"maps": 'The "old"\n maps \\', "p1.2": "Quilts"}
    listed = "".join(
        f"<set><setSpec>{spec}</setSpec><setName>{each}</setName></set>"
        for spec, each in sets.items()
    )
    provider.replies["ListSets"] = Reply(provider.wrap(f"<ListSets>{listed}</ListSets>"))
    site.source(name, harvest=provider.harvest(keep_header=keep_header))
    assert samples(crosswalks.suggest(name), "collection") == ['The "old" maps \\', "Quilts"]


def test_a_saved_list_of_sets_names_the_collection(site, name, provider, crosswalks):
    provider.items = [contentdm_item("maps")]
    for verb in ("ListRecords", "ListSets"):
        site.write(f"data/{name}/{verb}.xml", provider.answer({"verb": verb}).body)
    site.source(name, harvest={"kind": "xml", "path": f"data/{name}"})
    assert samples(crosswalks.suggest(name), "collection") == ["On maps"]
