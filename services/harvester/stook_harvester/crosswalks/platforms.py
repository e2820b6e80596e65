"""Recognises the platform that records come from, and so chooses their profile."""

import re
import tomllib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files

from lxml import etree

from stook_records import Record
from stook_rules.crosswalk.dspace_fields import DSPACE_ROOTS
from stook_rules.crosswalk.engine import metadata_root
from stook_rules.crosswalk.selectors import fold_name
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element, parse

_LOOKED_AT = 100
_ADDRESS = re.compile(r"https?://\S{1,500}")
_DUBLIN_CORE = [f"{{{NAMESPACES[prefix]}}}*" for prefix in ("dc", "dcterms")]
_UNNAMED = r"((My|Default|Unnamed|Unknown|Test) )?(OAI(-PMH)? )?(Repository|Server)?( name)?"
_KINDS = {
    "dc": "The records are Dublin Core.",
    "mods": "The records are MODS.",
    "marc": "The records are MARC.",
    "dspace": "The records are in DSpace's own format.",
    "table": "The source names its own fields, so they were matched by their names and values.",
}


@dataclass(frozen=True, slots=True)
class Platform:
    """See platforms.toml for the meaning of each attribute."""

    name: str
    reads: Sequence[str]
    address: str
    default_name: str
    identifier: str = "(?!)"
    base_url: str = "(?!)"
    prefixes: Sequence[str] = ()
    columns: Sequence[str] = ()
    housekeeping: Sequence[str] = ()
    known_columns: bool = False


_TABLES = tomllib.loads(files(__package__).joinpath("platforms.toml").read_text("utf-8"))
PLATFORMS = {profile: Platform(**table) for profile, table in _TABLES.items()}


@dataclass(frozen=True, slots=True)
class Recognition:
    """`kind` is the records' format: dc, mods, marc, dspace, or table for any other."""

    profile: str
    why: str
    kind: str


def recognise(records: Sequence[Record], base_url: str = "") -> Recognition:
    """Chooses the profile of the platform with the strongest sign, or else of the format."""
    some = records[:: len(records) // _LOOKED_AT + 1]
    roots = [metadata_root(parse(each.xml)) for each in some]
    kind = Counter(map(_kind_of, roots)).most_common(1)[0][0] if roots else "dc"
    columns = {fold_name(str(child.tag)) for root in roots for child in root}
    addresses = [" ".join(_ADDRESS.findall(" ".join(root.itertext()))) for root in roots]
    fitting = {profile: each for profile, each in PLATFORMS.items() if kind in each.reads}
    signs = {
        "The records have the fields of an export from {}.": [
            not columns.isdisjoint(map(fold_name, each.columns)) for each in fitting.values()
        ],
        "The items' addresses are those of {}.": [
            _most(each.address, addresses) for each in fitting.values()
        ],
        "The feed's address is like those of {}.": [
            _most(each.base_url, [base_url]) for each in fitting.values()
        ],
        "The records' identifiers are like those of {}.": [
            _most(each.identifier, [record.id for record in some]) for each in fitting.values()
        ],
    }
    for why, holds in signs.items():
        for (profile, platform), does in zip(fitting.items(), holds, strict=True):
            if does:
                return Recognition(profile, why.format(platform.name), kind)
    return Recognition(kind, _KINDS[kind], kind)


def is_default_name(name: str) -> bool:
    """Tells whether a server's name is the one that its software came with."""
    patterns = [_UNNAMED, *(each.default_name for each in PLATFORMS.values())]
    return any(re.fullmatch(each, " ".join(name.split()), re.IGNORECASE) for each in patterns)


def _kind_of(root: Element) -> str:
    local = etree.QName(root).localname
    if root.tag in DSPACE_ROOTS:
        return "dspace"
    if local == "mods":
        return "mods"
    if local == "record" and root.find("{*}datafield[@tag]") is not None:
        return "marc"
    return "table" if next(root.iterchildren(*_DUBLIN_CORE), None) is None else "dc"


def _most(pattern: str, texts: Sequence[str]) -> bool:
    return 2 * sum(bool(re.search(pattern, each)) for each in texts) > len(texts)
