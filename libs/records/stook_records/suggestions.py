"""Advice for a name that is nearly right."""

from collections.abc import Iterable
from difflib import get_close_matches


def did_you_mean(wrong: str, known: Iterable[str]) -> str:
    """A sentence, with a space before it, that names the nearest known name; or nothing."""
    names = {name.casefold(): name for name in known}
    nearest = get_close_matches(wrong.casefold(), names, n=1)
    return f' Did you mean "{names[nearest[0]]}"?' if nearest else ""
