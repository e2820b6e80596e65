"""Finds values in a record, by a field's name, by an XPath or in a variable."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Protocol, TypeAlias

from lxml import etree

from stook_fields.mapping import Fields, map_fields
from stook_records.wording import did_you_mean
from stook_rules.crosswalk.dspace_fields import DSPACE_ROOTS, dspace_fields
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element

VARIABLES = ("link", "organization", "source", "harvested_id")

_XPATH_SIGNS = re.compile(r"""[:/\[(@|$*'"]|^\.\.?$""")
_NOT_IN_A_NAME = re.compile(r"[\W_]+")
_VARIABLE = re.compile(r"\$(\w+)")
_LITERAL = re.compile(r"""'[^']*'|"[^"]*\"""")
_PREFIX = re.compile(r"(?<![\w.:-])([A-Za-z_][\w.-]*):(?!:)")
_FUNCTION = re.compile(r"(?<![\w.:-])([A-Za-z][\w.:-]*)\s*\(")
_XPATH_1 = re.compile(
    "and|or|div|mod|text|node|comment|processing-instruction|last|position|count|id|name|"
    "local-name|namespace-uri|string|concat|starts-with|contains|substring(-before|-after)?|"
    "string-length|normalize-space|translate|boolean|not|true|false|lang|number|sum|floor|"
    "ceiling|round"
)

# An element, or text. Text from an attribute knows its element and the attribute's name.
Found: TypeAlias = Element | str


@lru_cache(maxsize=4096)
def fold_name(name: str) -> str:
    """Gives what is the same in "Date made", "Date_Made" and "{namespace}dateMade"."""
    return _NOT_IN_A_NAME.sub("", name.rpartition("}")[2]).casefold()


class Context:
    """The element from which selectors start: a record's root, or one that `each` has found."""

    def __init__(self, element: Element, variables: dict[str, str]) -> None:
        self.element = element
        self.variables = variables

    @cached_property
    def children(self) -> dict[str, list[Element]]:
        by_name = defaultdict(list)
        if self.element.tag in DSPACE_ROOTS:
            for name, element in dspace_fields(self.element):
                by_name[fold_name(name)].append(element)
        for child in self.element.iterchildren(etree.Element):
            by_name[fold_name(str(child.tag))].append(child)
        return dict(by_name)

    @cached_property
    def fields(self) -> Fields:
        return {fold_name(name): values for name, values in map_fields(self.element).items()}


class Selector(Hashable, Protocol):
    @property
    def written(self) -> str:
        """The selector as it stands in the crosswalk."""

    def find(self, context: Context) -> list[Found]: ...


@dataclass(frozen=True, slots=True)
class _Name:
    """A child's name, such as `Title`, or a field's, such as `mods_titleInfo_title`."""

    written: str
    folded: str

    def find(self, context: Context) -> list[Found]:
        children = context.children
        if found := children.get(self.folded):
            if len(found) > 1:  # "Date" and "Date_" are two columns.
                found = [e for e in found if str(e.tag).rpartition("}")[2] == self.written] or found
            return list(found)
        if "_" not in self.written:
            return []
        root = fold_name(str(context.element.tag))
        if not self.folded.startswith(root):
            return []
        leaves = [e for e in children.get(self.folded.removeprefix(root), ()) if not len(e)]
        return [*leaves] or [*context.fields.get(self.folded, ())]


@dataclass(frozen=True, slots=True)
class _Variable:
    written: str

    def find(self, context: Context) -> list[Found]:
        return [context.variables[self.written[1:]]]


@dataclass(frozen=True, slots=True)
class _XPath:
    written: str
    xpath: etree.XPath
    variables: tuple[str, ...]

    def find(self, context: Context) -> list[Found]:
        variables = {name: context.variables[name] for name in self.variables}
        result = self.xpath(context.element, **variables)
        if isinstance(result, list):
            return [each for each in result if not isinstance(each, tuple)]  # No namespace nodes.
        if isinstance(result, bool):
            return ["true"] if result else []
        if isinstance(result, float):
            return [] if result != result else [f"{result:.15g}"]
        return [result]


def child_name(selector: Selector) -> str | None:
    """Gives the key in `Context.children`, if the selector can find nothing but such children."""
    if isinstance(selector, _Name) and "_" not in selector.written:
        return selector.folded
    return None


def compile_selector(written: str, namespaces: dict[str, str]) -> Selector:
    """Raises `ValueError` with a sentence that says what is wrong."""
    written = written.strip()
    if not _XPATH_SIGNS.search(written):
        if not (folded := fold_name(written)):
            raise ValueError(f'"{written}" is neither the name of a field nor an XPath.')
        return _Name(written, folded)
    bound, syntax = NAMESPACES | namespaces, _LITERAL.sub("''", written)
    variables = tuple(dict.fromkeys(_VARIABLE.findall(syntax)))
    for name in set(variables).difference(VARIABLES):
        known = ", ".join(f"${each}" for each in VARIABLES)
        raise ValueError(f"There is no variable ${name}. The variables are: {known}.")
    if _VARIABLE.fullmatch(written):
        return _Variable(written)
    as_a_name = "If it is a column's name, leave out its punctuation."
    try:
        xpath = etree.XPath(written, namespaces=bound, regexp=False)
    except (etree.XPathError, ValueError) as error:
        raise ValueError(f'"{written}" is not an XPath 1.0 expression. {as_a_name}') from error
    # libxml2 would notice these only in a record for which it gets that far.
    for function in _FUNCTION.findall(syntax):
        if not _XPATH_1.fullmatch(function):
            raise ValueError(f'XPath 1.0 has no function "{function}". {as_a_name}')
    for prefix in set(_PREFIX.findall(syntax)).difference(bound, ["xml"]):
        advice = did_you_mean(prefix, bound) or " Declare it under [namespaces]."
        raise ValueError(f'The prefix "{prefix}" is not known.{advice}')
    try:
        xpath(etree.Element("record"), **dict.fromkeys(variables, ""))
    except etree.XPathError as error:
        raise ValueError(f'The XPath "{written}" cannot be evaluated: {error}.') from error
    return _XPath(written, xpath, variables)


def text_of(found: Found) -> str:
    """An element with only elements in it gives their texts, with spaces between."""
    if isinstance(found, str):
        return str(found)
    if not len(found):
        return found.text or ""
    has_own_text = any(each and each.strip() for each in (found.text, *(e.tail for e in found)))
    return ("" if has_own_text else " ").join(found.itertext())
