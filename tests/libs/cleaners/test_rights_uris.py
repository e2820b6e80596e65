from stook_cleaners.rights_uris import ACCEPTED, accepted_form
from tests.support.dpla import IN_COPYRIGHT

CC_BY = "http://creativecommons.org/licenses/by/4.0/"


def test_an_accepted_rights_uri_stays_as_it_is():
    assert all(accepted_form(uri) == uri for uri in ACCEPTED)


def test_variants_that_dpla_normalizes_are_accepted():
    for uri in (
        " https://rightsstatements.org/page/InC/1.0/?language=en ",
        "http://rightsstatements.org:80/vocab//InC/1.0/rdf#a",
        "http://rightsstatements.org/vocab/InC/1.0/;",
    ):
        assert accepted_form(uri) == IN_COPYRIGHT


def test_variants_that_dpla_does_not_normalize_are_refused():
    for uri in (
        CC_BY.replace("//", "//www."),
        CC_BY.replace("creative", "Creative"),
        *(CC_BY + end for end in ("deed.en", "legalcode", " (CC BY)")),
    ):
        assert accepted_form(uri) is None
