"""Finds DPLA's fields in a record. DPLA has a mapping for each hub; these are the usual ones."""

from collections import defaultdict
from dataclasses import dataclass

from lxml import etree

from stook_dpla.formats import to_oai_dc, without_header
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element, parse

RECOMMENDED = (
    "creator",
    "date",
    "description",
    "format",
    "language",
    "place",
    "publisher",
    "subject",
    "type",
)

_EDM = f"{{{NAMESPACES['edm']}}}"
_DUBLIN_CORE = (f"{{{NAMESPACES['dc']}}}*", f"{{{NAMESPACES['dcterms']}}}*", f"{_EDM}*")
_EXPLICIT = [f"{_EDM}{name}" for name in ("isShownAt", "dataProvider", "preview", "rights")]
_RENAMED = {"spatial": "place", "isReferencedBy": "iiifManifest"}
_RIGHTS_BY_PREFIX = {"edm": "edmRights", "dcterms": "rights", "dc": "rights"}
_DCMI_TYPES = frozenset(
    [
        "collection",
        "dataset",
        "event",
        "image",
        "interactiveresource",
        "movingimage",
        "physicalobject",
        "service",
        "software",
        "sound",
        "stillimage",
        "text",
    ]
)

_MODS_PATHS = {
    "title": "m:titleInfo[not(@type = 'alternative')]/m:title",
    "isShownAt": "m:location/m:url[starts-with(@usage, 'primary')]",
    "preview": "m:location/m:url[@access = 'preview']",
    "iiifManifest": "m:location/m:url[@note = 'iiif-manifest']",
    "dataProvider": "m:recordInfo/m:recordContentSource | m:note[@type = 'ownership']",
    "edmRights": "m:accessCondition/@xlink:href",
    "rights": "m:accessCondition",
    "creator": "m:name[not(m:role/m:roleTerm[translate(., 'C', 'c') = 'contributor'])]/m:namePart",
    "date": "m:originInfo/m:dateCreated | m:originInfo/m:dateIssued",
    "description": "m:abstract | m:note[not(@type = 'ownership')]",
    "format": "m:genre | m:physicalDescription/m:form",
    "language": "m:language/m:languageTerm",
    "place": "m:subject/m:geographic",
    "publisher": "m:originInfo/m:publisher",
    "subject": "m:subject/*[self::m:topic | self::m:name | self::m:genre | self::m:titleInfo]",
    "type": "m:typeOfResource",
}
# DPLA goes by local names, so MODS without its namespace is MODS too.
_MODS = {
    qualified: {
        field: etree.XPath(
            path if qualified else path.replace("m:", ""),
            namespaces={"m": NAMESPACES["mods"], "xlink": NAMESPACES["xlink"]},
        )
        for field, path in _MODS_PATHS.items()
    }
    for qualified in (True, False)
}


@dataclass(frozen=True, slots=True)
class Fields:
    """Values by DPLA's name for their field. `unreadRights` has those under another prefix."""

    values: dict[str, list[str]]
    from_mods: bool = False

    def __getitem__(self, field: str) -> list[str]:
        return self.values.get(field, [])


def read_fields(xml: str, identifier: str) -> Fields:
    root = without_header(parse(xml))
    if root.tag in ("mods", f"{{{NAMESPACES['mods']}}}mods"):
        return Fields(_mods(root), from_mods=True)
    if next(root.iterchildren(*_DUBLIN_CORE), None) is None:
        root = parse(to_oai_dc(xml, identifier))
    return Fields(_dublin_core(list(root.iterchildren("*"))))


def _dublin_core(elements: list[Element]) -> dict[str, list[str]]:
    values = defaultdict(list)
    for element in elements:
        name, text = etree.QName(element).localname, _text(element)
        if name == "rights":
            name = _RIGHTS_BY_PREFIX.get(element.prefix or "", "unreadRights")
        elif name == "format" and text.lower().replace(" ", "") in _DCMI_TYPES:
            continue
        if text and name not in _RENAMED.values():
            values[_RENAMED.get(name, name)].append(text)
    return values


def _mods(root: Element) -> dict[str, list[str]]:
    paths = _MODS[root.tag != "mods"]
    values = {field: list(filter(None, map(_text, path(root)))) for field, path in paths.items()}
    explicit = [each for part in root.iterchildren("{*}extension") for each in part.iter(_EXPLICIT)]
    return values | _dublin_core(explicit)


def _text(node: Element | str) -> str:
    return " ".join((node if isinstance(node, str) else "".join(node.itertext())).split())
