"""Finds the fields of DSpace's formats xoai and dim, which keep their names in attributes."""

from collections.abc import Iterator

from stook_rules.xml.parsing import Element

_XOAI = "{http://www.lyncode.com/xoai}"
_DIM = "{http://www.dspace.org/xmlns/dspace/dim}"

DSPACE_ROOTS = (f"{_XOAI}metadata", f"{_DIM}dim")


def dspace_fields(root: Element) -> Iterator[tuple[str, Element]]:
    """Gives each value's element with its name in DSpace, such as `dc.date.issued`.

    A Dublin Core field comes a second time as `date.issued`, so that rules for Dublin Core fit.
    """
    for parts, element in (*_in_xoai(root), *_in_dim(root)):
        schema, _, rest = (name := ".".join(filter(None, parts))).partition(".")
        yield name, element
        if schema in ("dc", "dcterms"):
            yield rest, element


def _in_xoai(root: Element) -> Iterator[tuple[list[str | None], Element]]:
    for field in root.iter(f"{_XOAI}field"):
        if field.get("name") == "value":
            names = [each.get("name") for each in field.iterancestors(f"{_XOAI}element")]
            yield names[:0:-1], field  # The innermost is the value's language.


def _in_dim(root: Element) -> Iterator[tuple[list[str | None], Element]]:
    for field in root.iterchildren(f"{_DIM}field"):
        yield [field.get(each) for each in ("mdschema", "element", "qualifier")], field
