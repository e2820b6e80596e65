"""Reads a value as a list of terms, each perhaps inverted, qualified or given as a URI."""

import re
from functools import lru_cache

from stook_cleaners.types.vocabulary import UNKNOWN, Meanings, vocabulary
from stook_cleaners.word_lists import words

_LONGEST = 400
# The stronger separator comes first: "Print, Photographic; Text" has two terms.
_SEPARATORS = (
    re.compile(r"[;|\n]"),
    re.compile(r",(?![^()]*\))"),
    re.compile(r"(?:[/&+]|\s-\s|\b(?:and|with)\b)(?![^()]*\))", re.IGNORECASE),
)
_NAMED_URI = re.compile(
    r"(?:(?:https?://)?(?:www\.)?(?:purl\.org/(?:dc/dcmitype|eprint/type)|schema\.org)/"
    r"|info:eu-repo/semantics/|(?:dcmitype|dctype|dcmi):\s*)(\w+)/?",
    re.IGNORECASE,
)
_CODED_URI = re.compile(
    r"(?:https?://)?(?:purl\.org/(coar)/resource_type|id\.(loc)\.gov/vocabulary/resourceTypes)"
    r"/([\w-]+)/?",
    re.IGNORECASE,
)
_MEDIA_TYPE = re.compile(r"(image|audio|video)/(?:x-|vnd\.)[\w.+-]+", re.IGNORECASE)
_MEDIA_PARAMETER = re.compile(r";\s*(?:charset|codecs|version)=[^;]*", re.IGNORECASE)
_LENGTH = r"\d[\d./ ]{0,10}+(?:inches|inch|in\b|cm\b|mm\b|\")?\.?\s*+"
_COUNT_OR_SIZE = re.compile(
    rf"^\s*\d{{1,3}} (?![dD]\b|[dD]imen|mm|rpm)|{_LENGTH}[x\xd7] ?{_LENGTH}"
)
_QUALIFIED = re.compile(r"([^()\[\]]+)[(\[]([^()\[\]]+)[)\]][\s.]*")
_NARROWED = re.compile(r"([^:]+):([^:]+)")


def clean_type(value: str) -> list[str]:
    """Give the DCMI types that a value names, or none unless all of it is recognised."""
    return list(_types(value)) if len(value) <= _LONGEST else []


@lru_cache(maxsize=4096)
def _types(value: str) -> tuple[str, ...]:
    terms = _terms(_COUNT_OR_SIZE.sub("", _MEDIA_PARAMETER.sub("", value)), 0)
    types = dict.fromkeys(name for term in terms if len(term) == 1 for name in term)
    # In "Sound; Oral histories" the first term says which kind of oral history it is.
    settled = all(_widened(term) & types.keys() for term in terms)
    return tuple(types) if settled else ()


def _terms(text: str, level: int) -> list[Meanings]:
    """Split a list only as far as is needed to recognise its terms."""
    text = text.strip()
    is_list = level == 0 and _SEPARATORS[0].search(text)
    if not is_list and (meanings := _term(text)):
        return [meanings]
    if level == len(_SEPARATORS):
        return [UNKNOWN]
    parts = [part for part in _SEPARATORS[level].split(text) if words(part)]
    # What follows the first term may only describe it: "Photograph; black and white".
    parts[1:] = [part for part in parts[1:] if not _only_describes(part)]
    return [term for part in parts for term in _terms(part, level + 1)]


def _only_describes(text: str) -> bool:
    return vocabulary().is_description(words(text)) and not _term(text)


def _term(text: str) -> Meanings:
    known = vocabulary()
    if uri := _NAMED_URI.fullmatch(text) or _MEDIA_TYPE.fullmatch(text):
        return known.meanings(words(uri[1]))
    if uri := _CODED_URI.fullmatch(text):
        return known.meanings(words(f"{uri[1] or uri[2]} {uri[3]}"))
    if "--" in text:
        return _subdivided(*text.split("--"))
    qualified = _QUALIFIED.fullmatch(text) or _NARROWED.fullmatch(text)
    if qualified and not known.is_term(words(text)):
        return _qualified(qualified[1], qualified[2])
    if not any(separator.search(text) for separator in _SEPARATORS) or known.is_term(words(text)):
        return known.meanings(words(text))
    return _with_separator(text)


def _with_separator(text: str) -> Meanings:
    """Recognise the single terms that look like lists."""
    known = vocabulary()
    # Museums invert their names for things: "Print, Photographic".
    inverted = words(" ".join(reversed(text.split(","))))
    if "," in text and known.is_term(inverted):
        return known.meanings(inverted)
    phrase = words(text)
    for start in range(2, len(phrase)):
        if known.is_description(phrase[:start]) and known.is_term(phrase[start:]):
            return known.meanings(phrase)  # "Black and white photographs"
    return UNKNOWN


def _qualified(term: str, qualifier: str) -> Meanings:
    """Read "letters (correspondence)" or "Text: letter", where the two parts must agree."""
    meanings = _term(term.strip())
    if vocabulary().is_qualifier(words(qualifier)):
        return meanings
    others = _term(qualifier.strip())
    return (_widened(meanings) & others) or (meanings & _widened(others))


def _subdivided(term: str, *subdivisions: str) -> Meanings:
    """Read "Maps--Tennessee--1890", unless a subdivision doubts it or names another type."""
    meanings = _term(term.strip())
    for subdivision in subdivisions:
        if vocabulary().has_warning(words(subdivision)) and not _term(subdivision.strip()):
            return UNKNOWN
        meanings &= _widened(_term(subdivision.strip())) or meanings
    return meanings


def _widened(meanings: Meanings) -> Meanings:
    return meanings | {"StillImage"} if "Image" in meanings else meanings
