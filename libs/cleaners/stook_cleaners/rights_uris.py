"""Normalises rights URIs as DPLA does, and tells which of them it accepts."""

import re
from importlib.resources import files

# The list in dpla/ingestion3 at 1d1dbae5.
ACCEPTED = frozenset(files(__package__).joinpath("rights-uris.txt").read_text("utf-8").split())

# Not `urlsplit`, which forgives capitals in the host and spaces, as DPLA does not.
_URI = re.compile(r"[A-Za-z]+://(?P<host>[\w.-]+)(:\d*)?(?P<path>/[^\s?#]*)([?#]\S*)?")


def accepted_form(uri: str) -> str | None:
    """The URI as DPLA will store it, or None if DPLA will drop it."""
    if not (parts := _URI.fullmatch(uri.strip())):
        return None
    path = parts["path"].replace("/page/", "/vocab/", 1).replace("/rdf", "").rstrip("-;:,/\\")
    normalised = f"http://{parts['host']}{re.sub('/+', '/', path)}/"
    return normalised if normalised in ACCEPTED else None
