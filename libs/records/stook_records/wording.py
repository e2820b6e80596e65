"""Builds the phrases that many messages share: counts, and "Did you mean"."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

_MARC_SUBFIELD = re.compile(r"marc:datafield\[@tag='(\w+)'\]/marc:subfield\[@code='(\w*)'\]")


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


def field_list(names: Iterable[str]) -> str:
    """Lists a source's fields, with MARC's XPaths as cataloguers write them: 245 $c $h."""
    subfields: dict[str, str] = {}
    for name in names:
        found = _MARC_SUBFIELD.fullmatch(name)
        field, subfield = (found[1], f" ${found[2]}") if found else (name, "")
        subfields[field] = subfields.get(field, "") + subfield
    return ", ".join(field + own for field, own in subfields.items())
