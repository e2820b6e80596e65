"""Applies OAI-PMH's rules for identifiers and for set specs, which are paths with colons."""

import re
from collections.abc import Iterable
from urllib.parse import quote

_UNFIT = re.compile(r"%(?![0-9A-Fa-f]{2})|[\[\]]|#(?=.*#)")


def is_within(spec: str, outer: str) -> bool:
    return f"{spec}:".startswith(f"{outer}:")


def with_outer_sets(specs: Iterable[str]) -> list[str]:
    paths = {tuple(spec.split(":")) for spec in specs}
    return sorted({":".join(path[: n + 1]) for path in paths for n in range(len(path))})


def as_uri(record_id: str) -> str:
    """Percent-encode just what would keep an identifier from being an `anyURI`."""
    return _UNFIT.sub(lambda found: quote(found[0]), record_id)
