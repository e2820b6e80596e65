"""Builds the phrases that many messages share: counts, and "Did you mean"."""

from collections.abc import Iterable
from difflib import get_close_matches


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def did_you_mean(wrong: str, known: Iterable[str]) -> str:
    """Suggest the nearest known name, in a sentence with a leading space, or return ""."""
    names = {name.casefold(): name for name in known}
    nearest = get_close_matches(wrong.casefold(), names, n=1)
    return f' Did you mean "{names[nearest[0]]}"?' if nearest else ""


def conflicting_rights(uris: str, records: int, example: str) -> str:
    return (
        f'Rights conflict in {count(records, "record")}, such as "{example}": {uris}. '
        "DPLA takes only one, so ask the contributor which is true."
    )
