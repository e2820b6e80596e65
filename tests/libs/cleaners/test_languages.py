import iso639
import pytest

from stook_cleaners.languages import clean_language
from stook_cleaners.languages.vocabulary import vocabulary

RECOGNISED = {
    "eng": [
        *["en", "EN", "eng", "Eng.", "en_US", "en-us", "en_US.UTF-8", "English", "[English]"],
        *["English;", "english;eng", "English (United States)", "English (eng)", "In English"],
        *["English language", "American English", "Inglés"],
        "http://id.loc.gov/vocabulary/iso639-2/eng",
    ],
    "fra": ["fre", "fra", "fr-ca", "Français", "French, Canadian"],
    "deu": ["ger", "Deutsch", "https://id.loc.gov/vocabulary/languages/ger.html"],
    "spa": ["es-419", "Espanol", "Spanish; Castilian"],
    "zho": ["zh-Hant-TW", "中文"],
    "ang": ["English, Old (ca. 450-1100)", "Old English", "English (Old)"],
    "grc": ["Greek, Ancient (to 1453)", "Ancient Greek"],
    "ell": ["gre", "el", "Greek, Modern (1453- )"],
    "gsw": ["Swiss German"],
    "pdc": ["Pennsylvania Dutch", "pdc"],
    "srp": ["scc"],
    "msa": ["may", "Malay"],
    "nor": ["no", "no_NO"],
    "chr": ["Cherokee"],
    "one": ["Oneida", "Oneida (one)", "http://lexvo.org/id/iso639-3/one"],
    "ono": ["Onondaga"],
    "zxx": ["No linguistic content."],
    "und": ["und"],
    "eng fra": [
        "engfre",
        "eng fre",
        "English; French",
        "English/French",
        "English-French",
        "en, fr",
    ],
    "eng spa": ["English and Spanish", "English & Spanish", "English, with some Spanish"],
    "eng deu lat": ["English, German, and Latin", "enggerlat"],
    "enm lat": ["English, Middle; Latin"],
}

UNRECOGNISED = {
    "is an ordinary word": [
        *["n/a", "N/A", "NA", "n.d.", "Other", "The", "the", "and", "None", "unk", "Art", "art"],
        *["Are", "are", "No", "May", "new", "nan", "Box", "Bench", "Mon", "Undefined", "pdf"],
        *["singer", "latest", "danger", "hi-fi", "in it", "PA", "Colorado", "", ";"],
    ],
    "could be several languages": ["Greek", "Gaelic", "Creole", "Tonga", "en-fr", "Scots-Irish"],
    "is a family of languages": ["nai", "Algonquian languages"],
    "is only partly known": [
        *["English; banana", "English?", "English or French", "Not English", "French (Creole)"],
        *["English (fre)", "engxyz", "Translated from German", "http://lexvo.org/id/iso639-3/qqq"],
    ],
}


@pytest.mark.parametrize(
    ("value", "codes"), [(value, codes) for codes, values in RECOGNISED.items() for value in values]
)
def test_a_value_gives_its_codes(value, codes):
    assert clean_language(value) == codes.split()


@pytest.mark.parametrize("value", [value for values in UNRECOGNISED.values() for value in values])
def test_a_doubtful_value_gives_nothing(value):
    assert clean_language(value) == []


def test_every_result_is_a_current_code_that_cleaning_never_changes():
    current = {language.part3 for language in iso639.ALL_LANGUAGES if language.status == "A"}
    results = {*vocabulary().names.values(), *vocabulary().all_codes.values()}
    assert results <= current
    assert [code for code in results if clean_language(code) not in ([], [code])] == []
