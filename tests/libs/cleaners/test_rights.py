import pytest

from stook_cleaners.rights import clean_rights, is_only_a_statement
from stook_cleaners.rights_uris import ACCEPTED

INC = "http://rightsstatements.org/vocab/InC/1.0/"
EDU = "http://rightsstatements.org/vocab/InC-EDU/1.0/"
US = "http://rightsstatements.org/vocab/NoC-US/1.0/"
BY = "http://creativecommons.org/licenses/by/4.0/"
BY_NC = "http://creativecommons.org/licenses/by-nc/4.0/"
PORTED = "http://creativecommons.org/licenses/by-nc-nd/3.0/us/"
ZERO = "http://creativecommons.org/publicdomain/zero/1.0/"
MARK = "http://creativecommons.org/publicdomain/mark/1.0/"
# The first sentence of RightsStatements.org's definition of In Copyright.
PROTECTED = "This Item is protected by copyright and/or related rights."

ONLY_A_STATEMENT = [
    ("https://rightsstatements.org/page/InC/1.0/?language=en", INC),
    ("www.rightsstatements.org/vocab/inc/1.0", INC),
    ("http://rightsstatement.org/vocab/InC/", INC),
    (f"<{INC}>", INC),
    (f'<a href="{INC}" target="_blank">In Copyright</a>', INC),
    (f"&lt;a href=&quot;{EDU}&quot;&gt;&lt;/a&gt;", EDU),
    (f"In Copyright ({INC})", INC),
    (f"{INC};{INC}", INC),
    ("InC", INC),
    ("IN COPYRIGHT \u2013 EDUCATIONAL USE PERMITTED;", EDU),
    ("InC-EDU", EDU),
    ("NoC-US", US),
    (f"No Copyright - United States: {US}", US),
    ("https://creativecommons.org/licenses/by/4.0/deed.en", BY),
    ("creativecommons.org/licences/BY/4.0/legalcode", BY),
    (f"CC BY {BY}", BY),
    ("CC-BY-4.0", BY),
    ("CC BY-NC 4.0", BY_NC),
    ("Creative Commons Attribution-NonCommercial 4.0 International License (CC BY-NC 4.0)", BY_NC),
    ("Attribution-NonCommercial-NoDerivs 3.0 United States", PORTED),
    ("CC BY-NC-ND 3.0 US", PORTED),
    ("CC0", ZERO),
    ("CC0 1.0 Universal (CC0 1.0) Public Domain Dedication", ZERO),
    ("https://creativecommons.org/publicdomain/zero", ZERO),
    ("Public Domain Mark 1.0", MARK),
]

WITH_MORE_TEXT = [
    (f"In Copyright. {PROTECTED}", INC),
    (f"In Copyright - Educational Use Permitted: {PROTECTED} Ask at the desk.", EDU),
    (f"{PROTECTED} {INC}", INC),
    (f"For the terms of use, see {US}.", US),
    (f"Copyright Acme, Inc. {BY}", BY),
    ("This work is licensed under a Creative Commons Attribution 4.0 International License.", BY),
]

UNRECOGNISED = [
    # Prose
    "",
    "Public domain",
    "No known restrictions",
    "No known copyright restrictions",
    "No copyright",
    "All rights reserved",
    "This item may be in copyright",
    "This letter is in copyright",
    "Not in copyright",
    "In Copyright?",
    "Inc.",
    PROTECTED,
    # Denied, doubted or limited
    "not licensed under CC BY 4.0",
    f"This isn't licensed under {BY}",
    f"Formerly {INC}",
    f"The metadata is under {ZERO}",
    f"Photograph: all rights reserved. Text: {BY}",
    f"In the public domain. {INC}",
    "This work is licensed under a CC BY 4.0 license, except for the maps.",
    # No such version, or none given
    "CC BY",
    "Creative Commons",
    "Creative Commons Attribution-NonCommercial",
    "http://creativecommons.org/licenses/by/",
    "CC BY 5.0",
    "CC BY 4.0 US",
    "CC BY 3.0 Narnia",
    "CC BY-SA-ND 4.0",
    "http://rightsstatements.org/vocab/InC/2.0/",
    "http://rightsstatements.org/vocab/",
    # Two statements
    f"{INC} {US}",
    f"{INC}; http://rightsstatements.org/vocab/Other/1.0/",
    f"In Copyright {EDU}",
    f"CC BY-NC {BY}",
    f'<a href="{INC}">{US}</a>',
    f"No Copyright - United States. {PROTECTED}",
    "CC BY 4.0; CC0",
    # Another site
    "http://example.org/licenses/by/4.0/",
    "http://notcreativecommons.org/licenses/by/4.0/",
    "http://creativecommons.org.example.org/licenses/by/4.0/",
]


@pytest.mark.parametrize(("value", "uri"), ONLY_A_STATEMENT)
def test_an_address_or_a_name_gives_its_uri(value, uri):
    assert (clean_rights(value), is_only_a_statement(value)) == ([uri], True)


@pytest.mark.parametrize(("value", "uri"), WITH_MORE_TEXT)
def test_text_that_states_one_gives_its_uri_and_is_worth_keeping(value, uri):
    assert (clean_rights(value), is_only_a_statement(value)) == ([uri], False)


@pytest.mark.parametrize("value", UNRECOGNISED)
def test_anything_else_gives_no_legal_status(value):
    assert (clean_rights(value), is_only_a_statement(value)) == ([], False)


def test_every_uri_that_dpla_accepts_is_found_however_it_is_spelt():
    for uri in ACCEPTED:
        misspelt = uri.upper().replace("HTTP://", "https://www.").rstrip("/")
        assert clean_rights(uri) == clean_rights(misspelt) == [uri]
