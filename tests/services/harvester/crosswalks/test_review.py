import pytest

from stook_client.models.harvester.crosswalks import FieldChange
from stook_records.errors import InvalidError, NotFoundError
from tests.support.hubs import schematron, stylesheet

pytestmark = pytest.mark.one_back_end

TEXT = """\
# Ours.
[fields]
title = "Name"  # Checked in May.
link = "Page"
type = { from = "Kind", clean = "type" }
rights_uri = "Copyright"
"""


def field(review, name):
    return next(each for each in review.fields if each.name == name)


def errors(review):
    return {each.reason: each.records for each in review.reasons if each.severity == "error"}


def test_a_review_counts_what_dpla_would_accept_and_gives_the_reasons(crosswalks, table):
    review = crosswalks.review(table(), TEXT)
    assert (review.accepted, errors(review)) == (1, {"no-rights": 1, "no-title": 1})
    assert "add rights_uri = { default = " in review.reasons[0].advice


def test_a_review_lists_dplas_fields_and_the_sources(crosswalks, table):
    review = crosswalks.review(table(), TEXT)
    title, rule = field(review, "title"), field(review, "type").rule
    assert (title.required, title.records, title.samples) == (True, 2, ["Mill", "Bridge"])
    assert (rule.origin, rule.sources, rule.clean) == ("crosswalk", ["Kind"], ["type"])
    assert [(e.name, e.records) for e in review.source_fields][:2] == [("Number", 3), ("Name", 2)]


def test_a_review_shows_the_chosen_record_as_dpla_would(crosswalks, table):
    shown = crosswalks.review(table(), TEXT, record="3").record
    assert (shown.problems, shown.previous, shown.next) == (["No title"], "2", None)
    assert shown.fields["rights_uri"] == ["http://rightsstatements.org/vocab/InC/1.0/"]


def test_unrecognised_values_are_counted(crosswalks, table):
    [found] = crosswalks.review(table(), TEXT).unrecognised
    assert (found.field, found.value, found.records) == ("type", "Doodad", 2)


def test_a_name_that_no_record_has_gets_a_suggestion(crosswalks, table):
    [absent] = crosswalks.review(table(), TEXT + 'subject = "Keywrds"').absent
    assert (absent.line, absent.advice) == (7, 'Did you mean "Keywords"?')


@pytest.mark.parametrize("line", ['dat = "Made"', "date = Made", 'date = { from = "a[" }'])
def test_a_mistake_comes_back_with_its_line_and_the_sources_fields(crosswalks, table, line):
    review = crosswalks.review(table(), TEXT + line)
    assert (review.mistake.line, review.accepted, len(review.source_fields)) == (7, 0, 7)


def test_the_count_goes_through_the_sources_later_rules(site, name, crosswalks, table):
    gate = schematron('<assert id="no" test="false()">Not yet.</assert>')
    review = crosswalks.review(table(rules=site.rules(name, transform_filter=gate)), TEXT)
    assert (review.accepted, errors(review)) == (0, {"lost": 3})
    assert review.reasons[0].message.endswith("Not yet.")


def test_the_crosswalk_gets_what_the_gate_and_earlier_transforms_left(
    site, name, crosswalks, table
):
    steps = {
        "harvest_filter": schematron('<assert test="Name">No name.</assert>'),
        "transform": {"1.xsl": stylesheet('<xsl:template match="Made"/>'), "2.toml": TEXT},
    }
    review = crosswalks.review(table(rules=site.rules(name, **steps)))
    counted = {each.name: each.records for each in review.source_fields}
    assert (counted["Number"], "Made" in counted) == (2, False)


def test_a_source_without_an_organization_gets_a_warning(site, name, crosswalks, table):
    file = site.folder / f"sources/{table()}.toml"
    site.write(f"sources/{name}.toml", file.read_text().partition("\n")[2])
    assert "Set `organization`" in crosswalks.review(name, TEXT).warnings[0]


def test_a_source_without_a_crosswalk_has_none_to_review(crosswalks, table):
    with pytest.raises(NotFoundError, match="stook crosswalk"):
        crosswalks.review(table())


@pytest.mark.parametrize(
    ("name_of_field", "change", "line"),
    [
        ("title", {"sources": ["Kind"]}, 'title = "Kind"  # Checked in May.'),
        ("title", {"off": True}, "title = false  # Checked in May."),
        ("type", {"sources": ["A", "B"], "first": True}, 'first = ["A", "B"], clean = "type" }'),
        ("type", {"clean": []}, 'type = "Kind"'),
        ("type", {"default": ["Text"]}, 'clean = "type", default = "Text" }'),
        ("subject", {"sources": ["Keywords"], "split": ["|"]}, '"Keywords", split = "|" }'),
        ("data_provider", {"value": ['A "B"\nC']}, r'data_provider = { value = "A \"B\"\nC" }'),
    ],
)
def test_a_change_is_written_and_the_comments_stay(crosswalks, table, name_of_field, change, line):
    review = crosswalks.review(table(), TEXT, changes={name_of_field: FieldChange(**change)})
    assert line in review.text
    assert (review.mistake, review.text.count("#")) == (None, 2)


def test_a_field_with_a_table_of_its_own_is_changed_in_place(crosswalks, table):
    text = TEXT + '\n[fields.subject]\nfrom = "Kind"\n# Why.\ndrop = ["Misc"]\n'
    changes = {"subject": FieldChange(sources=["Keywords"]), "date": FieldChange(sources=["Made"])}
    review = crosswalks.review(table(), text, changes=changes)
    assert '[fields.subject]\nfrom = "Keywords"\n# Why.\ndrop = ["Misc"]\n' in review.text
    assert field(review, "date").records == 3


def test_a_change_builds_on_the_profiles_rule_and_can_go_back_to_it(site, name, crosswalks, table):
    site.write(f"crosswalks/{name}-base.toml", TEXT)

    def change(text, **keys):
        return crosswalks.review(name, text, changes={"type": FieldChange(**keys)})

    text = f'profile = "{table()}-base.toml"\n'
    assert 'type = { default = "Text" }' in change(text, default=["Text"]).text
    moved = change(text, sources=["Keywords"]).text
    assert 'type = { from = "Keywords", clean = "type" }' in moved
    assert field(change(moved, reset=True), "type").rule.origin == "profile"


def test_a_change_to_an_unknown_field_is_refused(crosswalks, table):
    with pytest.raises(InvalidError, match='Did you mean "title"'):
        crosswalks.review(table(), TEXT, changes={"titel": FieldChange(off=True)})


def test_another_source_is_not_held_to_the_values_of_the_last(crosswalks, table):
    text = (
        TEXT + 'collection = { from = "Kind", values = { Doodad = "Odd" }, values_only = true }\n'
    )
    changes = {"collection": FieldChange(sources=["Keywords"])}
    assert field(crosswalks.review(table(), text, changes=changes), "collection").records == 2


def test_a_new_suggestion_keeps_the_table_of_replacements(site, name, crosswalks, table):
    values = site.write(f"values/{name}.csv", "value,replacement\nDoodad,Text\n")
    saved = site.write(f"crosswalks/{name}.toml", f'values = "{values}"\n{TEXT}')
    review = crosswalks.suggest(table(rules={"transform": [saved]})).review
    assert (f'\nvalues = "{values}"\n' in review.text, review.mistake) == (True, None)
