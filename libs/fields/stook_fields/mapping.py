"""A record's fields: each is named by the path of local element names, joined with `_`."""

from typing import TypeAlias

from lxml import etree

Fields: TypeAlias = dict[str, list[str]]

NAME_LENGTH = 200  # Names are database keys; only an absurd depth of nesting comes near this.


def map_fields(root: etree._Element) -> Fields:
    """Each element's own text, in document order, with white space normalized and blanks left out.

    An element with both text and children, as in a finding aid, has its children's text too.
    """
    fields: Fields = {}
    pending = [(root, "")]
    while pending:
        element, path = pending.pop()
        name = path + str(element.tag).rpartition("}")[2]
        text = element.text or ""
        if len(element):
            mixed = text.strip() or any((child.tail or "").strip() for child in element)
            text = (
                etree.tostring(element, method="text", encoding=str, with_tail=False)
                if mixed
                else ""
            )
            pending += ((c, f"{name}_") for c in element.iterchildren(etree.Element, reversed=True))
        if value := " ".join(text.split()):
            fields.setdefault(name[:NAME_LENGTH], []).append(value)
    return fields
