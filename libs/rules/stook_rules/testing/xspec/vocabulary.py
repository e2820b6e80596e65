"""Defines the part of XSpec that Stook runs.

Anything else is refused by name, so that it cannot pass.
"""

from dataclasses import dataclass

from lxml import etree

from stook_records.wording import did_you_mean
from stook_rules.bundles.files import XSLT
from stook_rules.errors import Place, RulesError
from stook_rules.xml.parsing import Element

X = "{http://www.jenitennison.com/xslt/xspec}"
XML = "{http://www.w3.org/XML/1998/namespace}"

_FINDING = "label pending id role location"
_SELECTION = "as href select"
_FOR_SCHEMATRON = {
    "expect-valid": "label pending",
    "expect-rule": "label pending id context count",
    "expect-assert": f"{_FINDING} count",
    "expect-report": f"{_FINDING} count",
    "expect-not-assert": _FINDING,
    "expect-not-report": _FINDING,
}
EXPECTATIONS = ("expect", *_FOR_SCHEMATRON)

_ATTRIBUTES = _FOR_SCHEMATRON | {
    # Those of the second line change no verdict on a stylesheet or a Schematron.
    "description": "stylesheet schematron preserve-space run-as xslt-version "
    "version measure-time result-file-threshold threads query query-at xquery-version xproc",
    "import": "href",
    "helper": "stylesheet",
    "scenario": "label pending focus shared catch threads",
    "pending": "label",
    "like": "label",
    "label": "",
    "context": f"mode {_SELECTION}",
    "call": "template function",
    "param": f"name position tunnel {_SELECTION}",
    "variable": f"name {_SELECTION}",
    "expect": f"label pending test result-type {_SELECTION}",
    "text": "",
}
_VALUES = {"run-as": ("import",), "xslt-version": ("2", "2.0", "3", "3.0")}
_REQUIRED = {"import": "href", "helper": "stylesheet", "variable": "name"}
_CHILDREN = {
    "description": ("import", "helper", "param", "variable", "scenario", "pending"),
    "scenario": (
        *("label", "context", "call", "variable", "like", "scenario", "pending"),
        *EXPECTATIONS,
    ),
    "pending": ("label", "scenario", "variable", *EXPECTATIONS),
    "like": ("label",),
    "call": ("param",),
    "context": ("param", "text"),
    "expect": ("label", "text"),
    "param": ("text",),
    "variable": ("text",),
}


@dataclass(frozen=True, slots=True)
class XspecNode:
    """An element of XSpec's own, and the file that it is in."""

    element: Element
    file: str

    @property
    def kind(self) -> str:
        return etree.QName(self.element).localname

    @property
    def place(self) -> Place:
        return Place(self.file, self.element.sourceline)

    @property
    def label(self) -> str:
        return " ".join(self.element.get("label", self.element.findtext(f"{X}label", "")).split())

    @property
    def has_content(self) -> bool:
        """Whether it holds any XML or text of the user's."""
        own = (f"{X}label", f"{X}param")
        texts = (self.element.text, *(child.tail for child in self.element))
        return any(child.tag not in own for child in self.element) or any(
            is_significant(text, self.element) for text in texts
        )

    def get(self, attribute: str) -> str | None:
        return self.element.get(attribute)

    def children(self, *kinds: str) -> list["XspecNode"]:
        tags = [f"{X}{kind}" for kind in kinds or "*"]
        return [XspecNode(child, self.file) for child in self.element.iterchildren(*tags)]


def is_yes(value: str | None) -> bool:
    return (value or "").strip() in ("yes", "true", "1")


def is_significant(text: str | None, parent: Element) -> bool:
    """Text that is all blanks counts only where the file says so."""
    if not text or text.strip(" \t\r\n") or parent.tag == f"{X}text":
        return bool(text)
    lineage = [parent, *parent.iterancestors()]
    if next(filter(None, (each.get(f"{XML}space") for each in lineage)), None) == "preserve":
        return True
    names = lineage[-1].get("preserve-space", "").split()
    return any(full_name(name, lineage[-1], default=True) == parent.tag for name in names)


def full_name(name: str, element: Element, *, default: bool = False) -> str:
    """A name as lxml writes it. One with an unknown prefix is left for Saxon to refuse."""
    if (name := name.strip()).startswith("Q{"):
        return name[1:].removeprefix("{}")
    prefix, _, local = name.rpartition(":")
    namespace = element.nsmap.get(prefix or None) if prefix or default else None
    return f"{{{namespace}}}{local}" if namespace else name


def check(node: XspecNode) -> None:
    """Raise `RulesError` at the first thing in or under a node that Stook does not run."""
    _check_attributes(node)
    allowed = _CHILDREN.get(node.kind, ())
    for child in node.element.iterchildren("*"):
        if str(child.tag).startswith(X):
            _check_child(XspecNode(child, node.file), allowed, f"x:{node.kind}")
        elif "text" in allowed:
            for inner in child.iter(f"{X}*"):
                _check_child(XspecNode(inner, node.file), ("text",), "sample XML")
        else:
            raise _refusal(f"<{etree.QName(child).localname}> in x:{node.kind}", node)


def _check_child(child: XspecNode, allowed: tuple[str, ...], parent: str) -> None:
    if child.kind not in allowed:
        advice = "" if child.kind in _ATTRIBUTES else did_you_mean(child.kind, allowed)
        raise _refusal(f"x:{child.kind} in {parent}", child, advice)
    check(child)


def _check_attributes(node: XspecNode) -> None:
    known = [*_ATTRIBUTES[node.kind].split(), "expand-text"]
    for name, value in node.element.items():
        if name == f"{XML}base":
            raise _refusal("xml:base", node)
        if name not in known and not name.startswith("{"):
            advice = did_you_mean(name, known)
            raise _refusal(f'The attribute "{name}" of x:{node.kind}', node, advice)
        if name in _VALUES and value.strip() not in _VALUES[name]:
            raise _refusal(f'{name}="{value}"', node)
        if name in ("count", "position") and not value.strip().isdecimal():
            raise RulesError(f'{name}="{value}" is not a whole number.', node.place)
    if (required := _REQUIRED.get(node.kind)) and not node.get(required):
        raise RulesError(f'x:{node.kind} needs the attribute "{required}".', node.place)
    if node.element.nsmap.get("xsl", XSLT) != XSLT:
        raise _refusal('The prefix "xsl" for another namespace than XSLT\'s', node)


def _refusal(feature: str, node: XspecNode, advice: str = "") -> RulesError:
    return RulesError(f"{feature} is not supported by stook test.{advice}", node.place)
