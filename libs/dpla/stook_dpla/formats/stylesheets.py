"""Runs the conversions that are written in XSLT 1.0.

A stylesheet sees its format's elements in no namespace, so one serves every version of the format.
It writes `<dc><title>…</title>…</dc>` and need not mind order, whitespace, blanks or repeats.
"""

import threading
from importlib.resources import files

from lxml import etree

from stook_dpla.formats.oai_dc import Statement, statements
from stook_rules.xml.parsing import Element, parse


class _Compiled(threading.local):
    """Each thread compiles its own, because an `XSLT` object writes to one error log."""

    def __init__(self) -> None:
        self._stylesheets: dict[str, etree.XSLT] = {}

    def get(self, name: str) -> etree.XSLT:
        if name not in self._stylesheets:
            source = parse(files(__package__).joinpath(name).read_bytes())
            self._stylesheets[name] = etree.XSLT(source)
        return self._stylesheets[name]


_COMPILED = _Compiled()


def read(root: Element, stylesheet: str) -> list[Statement]:
    """What the named stylesheet finds. The record loses its namespace on the way."""
    _drop_namespace(root)
    output = _COMPILED.get(stylesheet)(root).getroot()
    return statements((str(child.tag), child) for child in output)


def _drop_namespace(root: Element) -> None:
    if namespace := etree.QName(root).namespace:
        qualifier = f"{{{namespace}}}"
        for element in root.iter(f"{qualifier}*"):
            element.tag = str(element.tag).removeprefix(qualifier)
