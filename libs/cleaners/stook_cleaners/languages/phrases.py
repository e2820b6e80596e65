"""Reads a value as a list of languages, each a code, a tag, a URI or a name."""

import re
from functools import lru_cache

from stook_cleaners.languages.vocabulary import name_key, vocabulary
from stook_cleaners.word_lists import words

_LONGEST = 400
# The stronger separator comes first: "English, Old; Latin" has two languages.
_SEPARATORS = (
    re.compile(r"[;|\n]"),
    re.compile(r"(?:[/&+]|\b(?:and|with)\b)(?![^()]*\))", re.IGNORECASE),
    re.compile(r",(?![^()]*\))"),
)
_URI = re.compile(
    r"(?:https?://)?(?:www\.)?(?:id\.loc\.gov/vocabulary/(?:iso639-[12]|languages)/"
    r"|lexvo\.org/(?:id|page)/iso639-[13]/|iso639-3\.sil\.org/code/)([a-z]{2,3})(?:\.html|/)?",
    re.IGNORECASE,
)
_TAG = re.compile(
    r"([a-z]{2,3})(?:[-_](?:latn|cyrl|arab|hebr|hans|hant))?(?:[-_]([a-z]{2}|\d{3}|usa))?"
    r"(?:\.utf-?8)?",
    re.IGNORECASE,
)
# "en-fr" is more likely two languages than the English of France.
_LIKELY_LANGUAGES = frozenset({"en", "de", "es", "fr", "it", "la", "ru"})
_CODES_IN_A_ROW = re.compile(r"[a-z]{3}(?:[ -]?[a-z]{3})+")
# Languages that stay themselves from one country to the next. "Swiss German" is named apart.
_REGIONAL = frozenset({"eng", "fra", "spa", "por", "deu", "ita", "nld", "zho"})
_WORDING = re.compile(
    r"^(?:languages?:\s*)?(?:(?:text|written|chiefly|mostly|mainly|primarily|some|also|in) )*"
    r"| (?:language|text|only)$",
    re.IGNORECASE,
)
_QUALIFIED = re.compile(r"([^()\[\]]+)[(\[]([^()\[\]]+)[)\]]")


def clean_language(value: str) -> list[str]:
    """Give the ISO 639-3 codes that a value names, or none unless all of it is recognised."""
    return list(_cached_codes(value)) if len(value) <= _LONGEST else []


@lru_cache(maxsize=4096)
def _cached_codes(value: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_codes(value, 0)))


def _codes(text: str, level: int) -> list[str]:
    """Split a list only as far as is needed to recognise its languages."""
    text = text.strip().strip(".,").strip()
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    is_list = level == 0 and _SEPARATORS[0].search(text)
    if not is_list and (code := _language(text)):
        return [code]
    if level == len(_SEPARATORS):
        return _without_separators(text)
    parts = [_codes(part, level + 1) for part in _SEPARATORS[level].split(text) if words(part)]
    return [code for part in parts for code in part] if all(parts) else []


def _language(text: str) -> str | None:
    known = vocabulary()
    if uri := _URI.fullmatch(text):
        return known.all_codes.get(uri[1].lower())
    if code := _tagged(text) or _named(text):
        return code
    if qualified := _QUALIFIED.fullmatch(text):
        return _qualified(qualified[1].strip(), qualified[2].strip())
    # Words round a code are more likely a sentence: "in it".
    bare = _WORDING.sub("", text)
    return _named(bare) if bare != text else None


def _named(text: str) -> str | None:
    known = vocabulary()
    if "/" in text:
        return None
    if code := known.names.get(name_key(text)):
        return code
    phrase = words(text)
    for cut in range(1, min(len(phrase), 4)):
        # "Canadian French", or "French, Canadian".
        for name, region in ((phrase[cut:], phrase[:cut]), (phrase[:cut], phrase[cut:])):
            code = known.names.get(" ".join(sorted(name)))
            if code in _REGIONAL and " ".join(sorted(region)) in known.regions:
                return code
    return None


def _tagged(text: str) -> str | None:
    """Read a code, perhaps with a script and a region after it: "eng", "en_US", "zh-Hant"."""
    if not (tag := _TAG.fullmatch(text)):
        return None
    known = vocabulary()
    code, region = tag[1].lower(), tag[2] or ""
    if code not in known.usual_codes and (code != tag[1] or region.islower()):
        return None  # "May", "hi-fi"
    if region != code and (region in _LIKELY_LANGUAGES or region == "EN"):
        return None
    return known.codes.get(code)


def _qualified(name: str, qualifier: str) -> str | None:
    """Read "English (United States)", or "English (eng)" whose two parts must agree."""
    known = vocabulary()
    code = _language(name)
    if name_key(qualifier) in known.regions:
        return code
    return code if code and code in (qualifier, _language(qualifier)) else None


def _without_separators(text: str) -> list[str]:
    """Read MARC codes that are run together ("engfre"), or names joined by a hyphen."""
    known = vocabulary()
    if _CODES_IN_A_ROW.fullmatch(text) and text not in known.never:
        run = re.findall("[a-z]{3}", text)
        found = [known.marc_codes.get(code) for code in run if code not in known.never]
        # Many words are two codes, as "singer" and "latest" are.
        is_likely = "eng" in run or known.usual_codes.issuperset(run)
        if is_likely and len(found) == len(run) and all(found):
            return [code for code in found if code]
    found = [known.names.get(name_key(name)) for name in text.split("-")]
    # "French-English" is two languages, but "Scots-Irish" is a people.
    if len(found) == 2 and all(found) and "eng" in found and _REGIONAL.issuperset(found):
        return [code for code in found if code]
    return []
