"""Cleans and replaces values inside a record, for a crosswalk with `output = "keep"`."""

from collections.abc import Sequence
from copy import deepcopy
from functools import cache
from itertools import pairwise

from lxml import etree

from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.field_values import FieldValues, sort_rights, without_repeats
from stook_rules.crosswalk.loader import Crosswalk
from stook_rules.crosswalk.rules import Remarks, Rule
from stook_rules.crosswalk.selectors import Context, Found, Selector, compile_selector, text_of
from stook_rules.crosswalk.writers import (
    DC_PREFIXES,
    MODS_PREFIXES,
    dc_element,
    mods_attributes,
    mods_element,
    mods_text,
)
from stook_rules.errors import RulesError
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element, parse

_MODS = f"{{{NAMESPACES['mods']}}}mods"
_CODE_ATTRIBUTES = {"date": ("encoding",), "language": ("type", "authority")}


class RecordEditor:
    """Changes only the elements of the fields that have a rule."""

    def __init__(self, crosswalk: Crosswalk, context: Context) -> None:
        self._context = context
        self._root = context.element
        self._is_mods = self._root.tag == _MODS
        self.result = FieldValues(crosswalk)

    def edit(self) -> None:
        for name, rule in self.result.crosswalk.rules.items():
            self._edit_field(name, rule)

    def _edit_field(self, name: str, rule: Rule) -> None:
        context = Context(self._root, self._context.variables)  # Earlier edits must show.
        remarks, kept = Remarks(), list[str]()
        places = self._find(name, rule, context, remarks)
        had_text = any(text_of(each).strip() for each in places)
        for found in places:
            text = text_of(found)
            if rule.constants:
                self._replace(name, found, [])
                continue
            values = rule.finish(rule.shape([text]), remarks)
            if self._is_mods:
                values = [mods_text(name, each) for each in values]
            new = without_repeats([*kept, *values])[len(kept) :]
            kept += new
            # A value may rightly repeat inside two different headings or names.
            is_whole = _unit_of(_element_of(found), self._root).getparent() is self._root
            if (wanted := new if is_whole else values) != [text]:
                self._replace(name, found, wanted)
        has_value = bool(kept)
        if name == "rights_uri":  # As in any crosswalk, rights in words rule the default out.
            in_words = _usual_place("rights", self._is_mods).find(context)
            has_value = had_text or any(text_of(each).strip() for each in in_words)
        added = rule.finish(rule.constants or (() if has_value else rule.default), remarks)
        for value in added:
            self._append(name, value)
        if name == "rights_uri":
            sort_rights([*kept, *added], remarks)
        self.result.values[name] = self.result.settle(name, [*kept, *added], remarks)

    def _find(self, name: str, rule: Rule, context: Context, remarks: Remarks) -> list[Found]:
        if not rule.sources:
            return _usual_place(name, self._is_mods).find(context)
        found: list[Found] = []
        for source in rule.sources:
            assert not isinstance(source, Rule)  # `check_in_place` has refused that.
            if not (own := source.find(context)) and rule.watched:
                remarks.absent.append(source.written)
            found += own
        return list({id(each): each for each in found}.values())

    def _replace(self, name: str, found: Found, values: Sequence[str]) -> None:
        element = _element_of(found)
        attribute = getattr(found, "attrname", None)
        unit = _unit_of(element, self._root)
        if not values:
            if attribute and (element.text or "").strip() not in ("", found):
                del element.attrib[attribute]
            else:
                _remove(unit)
            return
        steps = [*_path_to(element, unit)]
        copies = [unit, *(deepcopy(unit) for _ in values[1:])]
        for before, copy in pairwise(copies):
            before.addnext(copy)
        for copy, value in zip(copies, values, strict=True):
            for step in steps:
                copy = copy[step]
            self._set(name, copy, attribute, str(found) if attribute else None, value)

    def _set(
        self, name: str, element: Element, attribute: str | None, old: str | None, value: str
    ) -> None:
        if attribute:
            element.set(attribute, value)
            if (element.text or "").strip() == old:
                element.text = value
            return
        element[:] = []
        element.text = value
        if self._is_mods and name in _CODE_ATTRIBUTES:
            for each in _CODE_ATTRIBUTES[name]:
                element.attrib.pop(each, "")
            element.attrib.update(mods_attributes(name, value))

    def _append(self, name: str, value: str) -> None:
        if self._is_mods:
            self._root.extend(parse(f"<mods {MODS_PREFIXES}>{mods_element(name, value)}</mods>"))
        else:
            self._root.extend(parse(f"<dc {DC_PREFIXES}>{dc_element(name, value)}</dc>"))


def check_in_place(crosswalk: Crosswalk) -> None:
    """Raises `RulesError` for a key that makes a new value out of several."""
    for name, rule in crosswalk.rules.items():
        is_nested = any(isinstance(each, Rule) for each in rule.sources)
        if is_nested or rule.each or rule.only_first or rule.join is not None:
            raise RulesError(
                f'In {name}, "each", "first", "join" and tables inside "from" cannot be used, '
                "because this crosswalk only changes values where they stand. To write a new "
                'record, set output = "dc" or "mods".',
                rule.place,
            )


class NotEditableError(Exception):
    """A selector has found something that is neither an element nor an attribute."""


def _element_of(found: Found) -> Element:
    if not isinstance(found, str):
        return found
    parent: Element | None = found.getparent() if hasattr(found, "getparent") else None
    if parent is None or getattr(found, "is_tail", False):
        raise NotEditableError(found)
    return parent


@cache
def _usual_place(name: str, is_mods: bool) -> Selector:
    field = FIELDS[name]
    in_dc = field.in_dc or f"*[local-name() = '{field.dc.partition(':')[2]}']"
    return compile_selector(field.in_mods if is_mods else in_dc, {})


def _unit_of(element: Element, root: Element) -> Element:
    """Gives the element with those around it that hold nothing else, to be copied or removed."""
    if element is root:
        raise NotEditableError(element.tag)
    while (parent := element.getparent()) is not None and parent is not root:
        others = [e for e in parent.iterchildren(etree.Element) if e is not element]
        if any(etree.QName(each).localname != "role" for each in others):
            break
        element = parent
    return element


def _path_to(element: Element, unit: Element) -> list[int]:
    steps: list[int] = []
    while element is not unit and (parent := element.getparent()) is not None:
        steps.insert(0, parent.index(element))
        element = parent
    return steps


def _remove(element: Element) -> None:
    if (parent := element.getparent()) is None:
        return
    if element.tail and element.tail.strip():  # lxml would remove that text with it.
        if (before := element.getprevious()) is None:
            parent.text = (parent.text or "") + element.tail
        else:
            before.tail = (before.tail or "") + element.tail
    parent.remove(element)
