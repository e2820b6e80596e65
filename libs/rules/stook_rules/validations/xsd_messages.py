"""Rewords libxml2's messages about an XML Schema, and gives each kind a rule id."""

import re
from dataclasses import dataclass

from lxml import etree

from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element
from stook_rules.xml.positions import written_name

_MESSAGE = re.compile(r"Element '[^']*'(?:, attribute '(?P<attribute>[^']*)')?: (?P<problem>.*)")
_EXPECTED = re.compile(r" Expected is (?:one of )?\( (.*) \)\.$")
_NAMESPACE = re.compile(r"\{([^{}]*)\}(?=[\w*])")
_PREFIXES = {uri: prefix for prefix, uri in NAMESPACES.items()} | {
    "http://www.w3.org/XML/1998/namespace": "xml"
}

# The start of a problem, its rule, and what to say: {0} is the element or attribute, and {1} and
# so on are the groups. The first that fits counts.
_WORDINGS = (
    (r"This element is not expected", "xsd-unexpected-element", "{0} is not allowed here."),
    (r"Missing child element", "xsd-missing-element", "{0} lacks an element that it must have."),
    (r"No matching global", "xsd-unexpected-element", "The schema does not define {0}."),
    (
        r"The attribute '(.*)' is required",
        "xsd-missing-attribute",
        '{0} must have the attribute "{1}".',
    ),
    (r"The attribute '.*' is not allowed", "xsd-unexpected-attribute", "{0} is not allowed."),
    (r"Character content", "xsd-unexpected-text", "{0} may not hold text of its own."),
    (r"Element content is not allowed", "xsd-unexpected-element", "{0} may not hold elements."),
    (
        r"\[facet 'enumeration'\] The value '(.*)' is not an element of the set \{(.*)\}",
        "xsd-value",
        '{0} is "{1}", but must be one of {2}.',
    ),
    (
        r"\[facet 'pattern'\] The value '(.*)' is not accepted by the pattern '(.*)'",
        "xsd-value",
        '{0} is "{1}", but must fit the pattern {2}.',
    ),
    (
        r"'(.*)' is not a valid value of the (?:atomic|list|union) type '(.*)'",
        "xsd-value",
        '{0} is "{1}", which is not a valid {2}.',
    ),
    (r"'(.*)' is not a valid value", "xsd-value", '{0} is "{1}", which is not a valid value.'),
    (r"\[facet '\w+'\] (.*)", "xsd-value", "{0}: {1}"),
    (r"(.*)", "xsd-invalid", "{0}: {1}"),
)


@dataclass(frozen=True, slots=True)
class Fault:
    """`attribute` is empty if the fault is the element's own."""

    rule: str
    message: str
    attribute: str


def reword(message: str, element: Element) -> Fault:
    message = _with_prefixes(" ".join(message.split()), element)
    parts = _MESSAGE.match(message)
    attribute, problem = (parts["attribute"] or "", parts["problem"]) if parts else ("", message)
    subject = f"<{written_name(element)}>"
    if attribute:
        subject = f'The attribute "{attribute}" of {subject}'
    rule, wording, found = next(
        (rule, wording, found)
        for start, rule, wording in _WORDINGS
        if (found := re.match(start, problem))
    )
    text = wording.format(subject, *found.groups())
    names = expected[1].split(", ") if (expected := _EXPECTED.search(problem)) else []
    if names and rule.endswith("-element"):
        # libxml2 stops at ten.
        text += f" Expected: {', '.join(names)}{' or others' if len(names) >= 10 else ''}."
    name = etree.QName(element)
    is_lookalike = any(re.split("[:}]", each)[-1] == name.localname for each in names)
    if rule == "xsd-unexpected-element" and (is_lookalike or problem.startswith("No matching")):
        text += (
            f" Its namespace is {name.namespace}." if name.namespace else " It has no namespace."
        )
    return Fault(rule, text, attribute)


def _with_prefixes(message: str, element: Element) -> str:
    """Write `{namespace}name` with the record's prefixes. Other braces may belong to a value."""
    prefixes = _PREFIXES | {uri: prefix for prefix, uri in element.nsmap.items()}

    def prefixed(found: re.Match[str]) -> str:
        if found[1] not in prefixes:
            return found[0]
        return f"{prefixes[found[1]]}:" if prefixes[found[1]] else ""

    return _NAMESPACE.sub(prefixed, message)
