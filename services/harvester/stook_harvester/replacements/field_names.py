"""Finds the crosswalk's fields behind a name that the index shows, such as dc_spatial."""

from collections import defaultdict
from functools import cache

from lxml import etree

from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.writers import write_mods
from stook_rules.xml.parsing import parse

_PROBE = "probe"


def fields_behind(name: str) -> list[str]:
    """Gives several fields for a name that they share, as `rights` and `rights_uri` do."""
    if name in FIELDS:
        return [name]
    if name not in _indexed_names():
        raise InvalidError(
            f'"{name}" is not one of DPLA\'s fields, so a table of replacements cannot change it.'
            + (did_you_mean(name, FIELDS) or f" The fields are: {', '.join(FIELDS)}.")
        )
    return _indexed_names()[name]


@cache
def _indexed_names() -> dict[str, list[str]]:
    names = defaultdict(
        list, dc_created=["date"], dc_issued=["date"], mods_originInfo_dateIssued=["date"]
    )
    for name, field in FIELDS.items():
        names[f"dc_{field.dc.partition(':')[2]}"].append(name)
        for element in parse(write_mods({name: [_PROBE]})).iter(etree.Element):
            if element.text == _PROBE:
                path = [*reversed(list(element.iterancestors())), element]
                names["_".join(etree.QName(each).localname for each in path)].append(name)
    return dict(names)
