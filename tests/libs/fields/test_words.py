from hypothesis import given
from hypothesis import strategies as st

from stook_fields.words import words


def test_words_lose_case_accents_and_punctuation():
    assert words("Café_Straße, 1910-12 (東京)") == ["cafe", "strasse", "1910", "12", "東京"]


@given(st.lists(st.text(st.characters(max_codepoint=127)) | st.just("aB1" * 40)).map("".join))
def test_the_shortcut_for_ascii_finds_the_same_words(text):
    assert [*words(text), "e"] == words(f"{text} é")
