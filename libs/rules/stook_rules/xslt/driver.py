"""Generates a driver: a stylesheet that imports a user's and applies it to a whole batch.

It is used only where batching cannot change the output.

For each record it gives, with spaces between: the serialized result, the document's id, and
whether the result is one bare element. That comes last, since `and` hides a first error.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from xml.sax.saxutils import quoteattr

from lxml import etree

from stook_rules.bundles.files import XSL, RuleFile, is_xslt
from stook_rules.saxon import batching, engine
from stook_rules.saxon.batching import OWN, PARAMETERS, Failure
from stook_rules.saxon.xpath_syntax import VARIABLE
from stook_rules.xml.parsing import Element
from stook_rules.xslt.lookup_index import LookupIndex

_BINDINGS = (f"{XSL}variable", f"{XSL}param")
# These act only in the stylesheet's own serializer, which a batch does not go through.
_SERIALIZER_SETTINGS = {
    "cdata-section-elements",
    "item-separator",
    "normalization-form",
    "parameter-document",
    "use-character-maps",
}


def compile_driver(
    folder: Path, files: Sequence[RuleFile], parameters: Mapping[str, str]
) -> engine.Executable | None:
    """None if the stylesheet needs a call for each record, cannot be imported, or has a mistake."""
    variables = list(_used_globals(files))
    elements = (element for file in files for element in file.root.iter(etree.Element))
    if any(_needs_single_calls(element, bool(variables)) for element in elements):
        return None
    lookups = LookupIndex(files)
    text = _text(folder, files[0], variables, lookups.declarations)
    try:
        driver = engine.compile_text(text, folder, parameters, lookups.index)
        # A batch has no one source document, so a global that reads it fails. That cannot be left
        # to show itself later: in a match pattern, an error only makes the pattern not match.
        [probed] = batching.call(driver, ["<probe/>"], parameters=True)
    except engine.SaxonError:
        return None
    return None if isinstance(probed, Failure) else driver


def _needs_single_calls(element: Element, has_globals: bool) -> bool:
    return (
        element.tag == f"{XSL}global-context-item"
        or (element.tag == f"{XSL}output" and not _SERIALIZER_SETTINGS.isdisjoint(element.keys()))
        or element.get("disable-output-escaping", "no").strip() in ("yes", "true", "1")
        # It could hide from the probe that a global reads the source document.
        or (element.tag == f"{XSL}try" and has_globals)
        # A document that parse-xml() made has none.
        or any("document-uri" in value for value in element.values())
    )


def _used_globals(files: Sequence[RuleFile]) -> Iterator[str]:
    """The globals that can be reached. Real rules keep unused ones that read the record."""
    unused: defaultdict[str, list[Element]] = defaultdict(list)
    used = []
    for file in files:
        for declaration in file.root.iterchildren(etree.Element):
            if declaration.tag in _BINDINGS and is_xslt(file.root):
                unused[_local_name(declaration.get("name", ""))].append(declaration)
            else:
                used.append(declaration)
    for declaration in used:
        for name in _free_variables(declaration, frozenset()):
            for variable in unused.pop(_local_name(name), ()):
                used.append(variable)
                yield _full_name(variable.get("name", ""), variable)


def _free_variables(element: Element, bound: frozenset[str]) -> Iterator[str]:
    """The variables that an element uses and that no local variable or parameter shadows."""

    def free(*texts: str | None) -> list[str]:
        return [
            name for text in texts for name in VARIABLE.findall(text or "") if name not in bound
        ]

    yield from free(element.text, *element.values())
    for child in element:
        yield from _free_variables(child, bound)
        if child.tag in _BINDINGS:
            bound |= {child.get("name", "")}
        yield from free(child.tail)


def _local_name(name: str) -> str:
    return re.split("[:}]", name.strip())[-1]


def _text(folder: Path, file: RuleFile, variables: Sequence[str], declarations: str) -> str:
    mode = _full_name(file.root.get("default-mode", "#unnamed"), file.root)
    mode = mode if is_xslt(file.root) else "#unnamed"
    # Serializing makes Saxon compute all of a value, where it could optimize a mere count away.
    values = ", ".join(f"${name}" for name in variables)
    probe = f"string-length(serialize(({values}), map {{'method': 'adaptive'}}))"
    result = f"${OWN}result"
    return (
        f"{batching.HEAD}<xsl:import href={quoteattr((folder / file.path).as_uri())}/>"
        f"{declarations}"
        f'{batching.BEFORE_RECORD}<xsl:choose><xsl:when test="{PARAMETERS}">'
        f"<xsl:sequence select={quoteattr(probe)}/></xsl:when><xsl:otherwise>"
        f'<xsl:variable name="{OWN}result">'
        f'<xsl:apply-templates select="." mode={quoteattr(mode)}/>'
        '</xsl:variable><xsl:sequence select="string-join(('
        f"serialize({result}), generate-id(.), count({result}/node()) eq 1 and exists({result}/*)"
        f"), ' ')\"/></xsl:otherwise></xsl:choose>{batching.TAIL}"
    )


def _full_name(name: str, element: Element) -> str:
    """A name that means the same outside the element in which it is written."""
    prefix, colon, local = name.strip().partition(":")
    if colon and prefix in element.nsmap:
        return f"Q{{{element.nsmap[prefix]}}}{local}"
    return name.strip()
