"""Parses a file of any size, with no more of it in memory than one record."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from lxml import etree

from stook_harvester.readers import UnreadableError
from stook_harvester.readers.xml.prefixes import undeclared
from stook_harvester.readers.xml.prolog import root_name
from stook_records.limits import RECORD_BYTES
from stook_rules.xml.parsing import Element, XmlError, safe_parsing

_ADVICE = {
    "Entity '": "Stook never reads a DTD or an entity from outside the file. Write the character "
    "itself, or declare it in the file's own DOCTYPE.",
    "Namespace prefix": "Give its address in `namespaces` in [harvest].",
}
_PLAINLY = {
    "Maximum entity": "its entities expand to many times the size of the file",
    "Excessive depth": "its elements nest too deep to be parsed",
}


class NotWellFormedError(UnreadableError):
    """`prefixes` are those that the parser has met so far and that are not declared."""

    def __init__(self, error: XmlError, prefixes: set[str]) -> None:
        plain = (text for start, text in _PLAINLY.items() if error.problem.startswith(start))
        advice = (f" {text}" for start, text in _ADVICE.items() if error.problem.startswith(start))
        super().__init__(f"{XmlError(next(plain, error.problem), error.line)}.{next(advice, '')}")
        self.prefixes = prefixes


@dataclass(frozen=True, slots=True)
class Piece:
    """An element, valid until the next is read. If it is `too_large`, only its start is there."""

    element: Element
    too_large: bool = False


def pieces(
    chunks: Iterable[bytes], start: str, tags: Sequence[str], wanted: Callable[[Element], bool]
) -> Iterator[Piece]:
    """The outermost elements that have one of the tags and are wanted.

    `start` is a copy of the document's first text, as far as its root element at least.

    They are taken from the growing tree, since events miss what an entity holds and would cost a
    call for each element that is no record.
    """
    held: Element | None = None
    size = 0
    for root, fed in _parse_in_chunks(chunks, start):
        edge = _open_elements(root) if fed else []
        skipped = held if size > RECORD_BYTES else None
        unfinished = None
        # While a long record goes on there is nothing else to find, and searching it is slow.
        going_on = [each for each in edge if each is held and (each is skipped or wanted(each))]
        found = (each for each in root.iter(*tags) if each is skipped or wanted(each))
        for element in going_on or outermost(found):
            if element in edge:
                unfinished = element
                break
            if element is not skipped:
                yield Piece(element)
        size = size + fed if unfinished is not None and unfinished is held else 0
        held = unfinished
        if held is not None and size > RECORD_BYTES and held is not skipped:
            yield Piece(held, too_large=True)
            if held is root:
                return
        _prune(edge, keep=held if size <= RECORD_BYTES else None)


def outermost(elements: Iterable[Element]) -> Iterator[Element]:
    """Of elements in document order, those that are not inside another."""
    last = None
    for element in elements:
        if last is None or last not in element.iterancestors():
            yield (last := element)


def _parse_in_chunks(chunks: Iterable[bytes], start: str) -> Iterator[tuple[Element, int]]:
    """The root after each chunk with the chunk's size, and at the end with 0."""
    parser = etree.XMLPullParser(
        ["start"], tag=f"{{*}}{root_name(start)}", encoding="utf-8", **safe_parsing(start)
    )
    root = None
    try:
        for chunk in chunks:
            parser.feed(chunk)
            # lxml would raise for a missing prefix or entity only at the end, and not always.
            for first in parser.feed_error_log.filter_from_errors():
                raise etree.XMLSyntaxError(first.message, first.type, first.line, first.column)
            for _, element in parser.read_events():
                root = element if root is None else root
            if root is not None:
                yield root, len(chunk)
        yield parser.close(), 0
    except etree.XMLSyntaxError as error:
        prefixes = undeclared(each.message for each in parser.feed_error_log)
        _free(root)
        raise NotWellFormedError(XmlError.of(error), prefixes) from error
    _free(root)


def _free(root: Element | None) -> None:
    """A pull parser and its tree refer to each other, and Python seldom looks for such cycles."""
    if root is not None:
        root.clear()


def _open_elements(root: Element) -> list[Element]:
    """The elements that the parser may still be inside."""
    edge = [root]
    while (last := next(edge[-1].iterchildren(reversed=True), None)) is not None and not last.tail:
        edge.append(last)
    return edge


def _prune(edge: Sequence[Element], keep: Element | None) -> None:
    """Free all that is finished, but for what is in `keep`."""
    for element, unfinished in zip_longest(edge, edge[1:]):
        if element is keep or not isinstance(element.tag, str):
            return
        # libxml2 appends to a last text node by a length that it remembers, so none may stay.
        element.text = None
        del element[: None if unfinished is None else -1]
