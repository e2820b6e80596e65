"""Finds the addresses of rights statements and licences in text, and mends their spelling."""

import re

from stook_cleaners.rights_uris import ACCEPTED

STATEMENTS = "http://rightsstatements.org/vocab/"
COMMONS = "http://creativecommons.org/"

_HOST = r"(?:www\.)?(?P<host>rights{1,2}tatements?|creativecommons?)\.org(?::\d+)?"
_ADDRESS = re.compile(
    rf"(?<![\w./@-])(?:https?:?/{{0,3}}|//)?{_HOST}(?P<path>/[\w./+-]*)(?:[?#][\w=&%-]*)?",
    re.IGNORECASE,
)
_LINK = re.compile(
    rf"""<a\s[^<>]{{0,200}}?href\s*=\s*["']?([^"'\s<>]{{0,10}}{_HOST}[^"'\s<>]*+)[^<>]*+>""",
    re.IGNORECASE,
)
_VIEW = re.compile(r"(/(deed|legalcode|rdf|index)([._-][\w.-]*)?|\.(html|json|jsonld|ttl))$")
_BY_SMALL_LETTERS = {uri.lower(): uri for uri in ACCEPTED}


def expose_links(markup: str) -> str:
    """Write out where links to a statement lead, so that this outlives the removal of tags."""
    return _LINK.sub(r" \1 ", markup)


def take_addresses(text: str) -> tuple[list[str], str]:
    """Give the URI for each address in the text, and the text without them.

    The URI is one that DPLA accepts only if the address could be mended.
    """
    uris = [_mend(found["host"].lower(), found["path"]) for found in _ADDRESS.finditer(text)]
    return [uri for uri in uris if uri], _ADDRESS.sub(" . ", text)


def _mend(host: str, path: str) -> str | None:
    path = _VIEW.sub("", re.sub("/+", "/", path.lower()).rstrip("/.-")).strip("/")
    if path in ("", "en", "vocab", "licenses"):
        return None  # The site itself, which names no statement.
    if host.startswith("rights"):
        uri = STATEMENTS + re.sub("^(vocab|page|data)/", "", path) + "/"
    else:
        uri = COMMONS + re.sub("^licen[cs]es?/", "licenses/", path) + "/"
    if uri.startswith((STATEMENTS, f"{COMMONS}publicdomain/")) and not uri[-2].isdigit():
        uri += "1.0/"  # These have only ever had one version.
    return _BY_SMALL_LETTERS.get(uri, uri)
