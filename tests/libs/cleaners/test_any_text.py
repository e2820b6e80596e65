"""Checks what must hold of the cleaners for any text. The dates have tests of their own."""

import subprocess
import sys
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from stook_cleaners.languages import clean_language
from stook_cleaners.languages.vocabulary import vocabulary
from stook_cleaners.rights import clean_rights, is_only_a_statement
from stook_cleaners.rights_uris import ACCEPTED
from stook_cleaners.text import is_placeholder, tidy, trim_punctuation
from stook_cleaners.types import DCMI_TYPES, clean_type

FRAGMENTS = [
    *" .,;:/|-?&<>()[]\"'\n\x00\x85\x92\xa0\u200d\u0301\u0323\ud800\uffff",
    *["--", "<b>", "</b>", "<a href=", "<!--", "-->", "<script>", "&amp;", "lt;", "&#", "1"],
    *["Ã", "Ã©", "â€", "Jr", "1920", " and ", "color ", "image", "Text", "film", "maps"],
    *["eng", "fre", "en", "US", "English", "CC BY", " 4.0", "In Copyright", "CC0", "not "],
    *["creativecommons.org/licenses/by/4.0", "rightsstatements.org/", "InC"],
]
texts = st.one_of(
    st.text(st.characters()), st.lists(st.sampled_from(FRAGMENTS), max_size=8).map("".join)
)


def check(value):
    tidied, trimmed = tidy(value), trim_punctuation(value)
    etree.Element("title").text = tidied  # It refuses the characters that XML forbids.
    assert tidied == " ".join(tidied.split())
    assert trimmed in value
    assert is_placeholder(value) in (True, False)
    assert clean_rights(value) or not is_only_a_statement(value)
    for clean, allowed in [
        (clean_type, DCMI_TYPES),
        (clean_language, vocabulary().all_codes),
        (clean_rights, ACCEPTED),
    ]:
        results = clean(value)
        assert len(set(results)) == len(results)
        assert all(result in allowed and clean(result) in ([result], []) for result in results)
    return tidied, trimmed


@given(texts)
def test_any_text_gives_results_that_need_no_more_cleaning(value):
    tidied, trimmed = check(value)
    assert tidy(tidied) == tidied == unicodedata.normalize("NFC", tidied)
    assert trim_punctuation(trimmed) == trimmed


@pytest.mark.parametrize("length", [390, 3900, 30_000])
def test_long_repetitive_text_is_cleaned(length):
    for fragment in [*FRAGMENTS, '<a b="', "\u0301\u0323", "color, ", "a (", "1 x "]:
        check(fragment * (length // len(fragment)) + ".")


def test_changing_a_result_does_not_change_the_next():
    for clean, value in [(clean_type, "map"), (clean_language, "en"), (clean_rights, "CC0")]:
        clean(value).clear()
        assert clean(value)


def test_plain_text_loads_no_heavy_library():
    script = (
        "import sys; from stook_cleaners import languages, rights, text, types;"
        "text.tidy('Caf\\xe9 &amp; bar'); assert not {'ftfy', 'iso639'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
