"""Makes fields as Combine's XML2kvp does, from a mapping with the same options."""

import hashlib
import re

from stook_fields.mapping import NAME_LENGTH, Fields
from stook_fields.xml2kvp.field_names import MappingError, named_values
from stook_fields.xml2kvp.options import Options, read_options
from stook_fields.xml2kvp.postprocess import gather

__all__ = ["MappingError", "Options", "map_with", "read_options"]

_SPACE = re.compile(r"[\s\x00-\x1f]+")


def map_with(options: Options, xml: str) -> Fields:
    """Map a record, with white space normalized and blanks left out. Raises `MappingError`."""
    fields: Fields = {}
    for name, values in gather(options, named_values(options, xml)).items():
        if kept := [line for each in values if (line := _line(each))]:
            fields.setdefault(_indexable(name), []).extend(kept)
    return fields


def _line(text: str) -> str:
    return _SPACE.sub(" ", text).strip()


def _indexable(name: str) -> str:
    """Make a field name one short line that does not start with @, which the index reserves."""
    name = _line(name)
    if name[:1] in ("", "@"):
        name = f"_{name}"
    if len(name) <= NAME_LENGTH:
        return name
    # Long names tend to differ only at the end.
    ending = f"…{hashlib.blake2b(name.encode(), digest_size=6).hexdigest()}"
    return name[: NAME_LENGTH - len(ending)] + ending
