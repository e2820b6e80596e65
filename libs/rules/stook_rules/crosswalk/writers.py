"""Writes the values of DPLA's fields as a Dublin Core or MODS record."""

from collections.abc import Mapping, Sequence

from stook_cleaners.dates import clean_date
from stook_cleaners.languages import clean_language
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.xml.namespaces import NAMESPACES

Values = Mapping[str, Sequence[str]]

DC_PREFIXES = " ".join(f'xmlns:{e}="{NAMESPACES[e]}"' for e in ("oai_dc", "dcterms", "edm", "dpla"))
MODS_PREFIXES = f'xmlns="{NAMESPACES["mods"]}" xmlns:xlink="{NAMESPACES["xlink"]}"'

# MODS has words of its own for the DCMI types.
_MODS_TYPES = {
    "Collection": "mixed material",
    "Dataset": "software, multimedia",
    "Image": "still image",
    "InteractiveResource": "software, multimedia",
    "MovingImage": "moving image",
    "PhysicalObject": "three dimensional object",
    "Software": "software, multimedia",
    "Sound": "sound recording",
    "StillImage": "still image",
    "Text": "text",
}


def write_dc(values: Values) -> str:
    elements = [
        f"<{field.dc}>{_escape(value)}</{field.dc}>"
        for name, field in FIELDS.items()
        if name in values
        for value in values[name]
    ]
    return f"<oai_dc:dc {DC_PREFIXES}>{''.join(elements)}</oai_dc:dc>"


def write_mods(values: Values) -> str:
    elements = (mods_element(name, each) for name in FIELDS for each in values.get(name, ()))
    return f"<mods {MODS_PREFIXES}>{''.join(dict.fromkeys(elements))}</mods>"


def dc_element(field: str, value: str) -> str:
    tag = FIELDS[field].dc
    return f"<{tag}>{_escape(value)}</{tag}>"


def mods_element(field: str, value: str) -> str:
    template = FIELDS[field].mods
    if attributes := mods_attributes(field, value):
        written = "".join(f' {name}="{each}"' for name, each in attributes.items())
        template = template.replace(">{}", f"{written}>{{}}")
    return template.replace("{}", _escape(mods_text(field, value)).replace('"', "&quot;"))


def mods_text(field: str, value: str) -> str:
    return _MODS_TYPES.get(value, value) if field == "type" else value


def mods_attributes(field: str, value: str) -> dict[str, str]:
    """Gives the attributes by which MODS says that a value is a code."""
    if field == "language" and clean_language(value) == [value]:
        return {"type": "code", "authority": "iso639-3"}
    if field == "date" and [each.edtf for each in clean_date(value)] == [value]:
        return {"encoding": "edtf"}
    return {}


def _escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
