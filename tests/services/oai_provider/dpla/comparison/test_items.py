from stook_dpla.fields import read_fields
from stook_oai_provider.dpla.comparison.items import DplaItem, differences, expected_values
from tests.support.dpla import item, record


def test_what_dpla_tidies_is_no_difference():
    ours = record(
        dcterms_title="[The <i>Mill</i> &amp; race],",
        dcterms_subject=["mills; weaving", "Mills"],
        edm_rights="https://rightsstatements.org/page/InC/1.0/",
        edm_preview="http://192.0.2.7/1.jpg",
    )
    theirs = item("a", "The Mill & race", dataProvider="A library.")
    theirs["sourceResource"]["subject"] = [{"name": "Mills"}, {"name": "Weaving"}]
    expected = expected_values(read_fields(ours, "a"))
    assert differences(expected, DplaItem(**theirs)) == []
    theirs |= {"isShownAt": "https://library.example/1/", "object": "https://a.example/1.jpg"}
    assert [d.field for d in differences(expected, DplaItem(**theirs))] == ["isShownAt", "preview"]
