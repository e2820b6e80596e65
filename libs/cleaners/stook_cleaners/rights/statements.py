"""Decides whether a value states exactly one rights statement or licence."""

import re
from functools import lru_cache
from typing import NamedTuple

from stook_cleaners.rights.addresses import STATEMENTS, expose_links, take_addresses
from stook_cleaners.rights.descriptions import take_descriptions
from stook_cleaners.rights.names import NAME, take_names
from stook_cleaners.rights_uris import ACCEPTED
from stook_cleaners.text import tidy
from stook_cleaners.text.markup import decode_entities

_LONGEST = 4000
# Labels that add nothing to the name or address beside them.
_LABELS = re.compile(
    rf"{NAME}|\b(?:rights ?statements?(?: org)?|creative commons|(?:public )?licen[cs]e|ur[il])\b"
)
# The sentence with which Creative Commons tells people to mark their work.
_NOTICE = re.compile(
    r"(?:this (?:work|item|image|material|resource) is )?"
    r"(?:licen[cs]ed|released|distributed|(?:made )?available|marked) (?:under|with) "
    rf"(?:the terms of )?(?:an? |the )?{NAME}(?: {NAME})*(?: (?:public )?licen[cs]e\b|$)"
)
# Words that deny a statement, doubt it, or limit it to a time or to a part of the item.
_DOUBT = re.compile(
    r"\?|\b(?:not|no|non|never|neither|nor|cannot|\w+n t|nicht|pas|except\w*|exclu\w+|unless|but"
    r"|however|if|whether|either|until|former\w*|previous\w*|was|were|will|would|should|could"
    r"|might|may(?! be (?:freely )?(?:used|reproduced|copied|shared))|maybe|perhaps|possibl[ye]"
    r"|probabl[ye]|likely|presum\w+|assum\w+|pending|unknown|unclear|undetermined|revoked|expired"
    r"|withdrawn|instead|rather|example|e g|some|most|parts?|partly|portions?|metadata|others"
    r"|finding aids?|guides?|inventor(?:y|ies)|transcri\w+|descriptions?|catalog\w*|web ?sites?"
    r"|otherwise|various|var(?:y|ies))\b"
)
_CLAIMS_COPYRIGHT = re.compile(r"\b(?:rights reserved|copyrighted|(?:by|under) copyright)\b")
_CLAIMS_NONE = re.compile(r"\b(?:public domain|out of copyright|free of copyright)\b")


class _Reading(NamedTuple):
    uri: str
    stands_alone: bool


def clean_rights(value: str) -> list[str]:
    """Give the URI of the one statement or licence that a value states, or else nothing.

    Pass the value with its markup, since the address may be only in a link.
    """
    reading = _read(value) if len(value) <= _LONGEST else None
    return [reading.uri] if reading else []


def is_only_a_statement(value: str) -> bool:
    """Tell whether the value is a recognised address or name, and says nothing more."""
    reading = _read(value) if len(value) <= _LONGEST else None
    return reading is not None and reading.stands_alone


@lru_cache(maxsize=2048)
def _read(value: str) -> _Reading | None:
    if value in ACCEPTED:
        return _Reading(value, stands_alone=True)
    addresses, text = take_addresses(tidy(expose_links(decode_entities(value))))
    if not addresses and not take_names(text)[0]:
        return None
    descriptions, text = take_descriptions(text)
    names, remainder = take_names(text)

    # A name can be less exact than the address beside it: "CC BY" with ".../by/4.0/".
    uri = max(addresses or names, key=len, default="")
    if uri not in ACCEPTED or not all(uri.startswith(name) for name in names):
        return None
    if set(addresses) - {uri} or any(uri not in owners for owners in descriptions):
        return None

    prose = _LABELS.sub("", remainder).strip()
    if not prose:
        return _Reading(uri, stands_alone=not descriptions)
    # A name in the middle of prose is not enough: "This letter was once in copyright".
    is_stated = addresses or descriptions or ("/vocab/" not in uri and _NOTICE.match(remainder))
    if is_stated and not _DOUBT.search(prose) and not _contradicts(prose, uri):
        return _Reading(uri, stands_alone=False)
    return None


def _contradicts(prose: str, uri: str) -> bool:
    in_copyright = uri.startswith(f"{STATEMENTS}InC")
    without_copyright = uri.startswith(f"{STATEMENTS}NoC") or "publicdomain" in uri
    return bool(
        (not in_copyright and _CLAIMS_COPYRIGHT.search(prose))
        or (not without_copyright and _CLAIMS_NONE.search(prose))
    )
