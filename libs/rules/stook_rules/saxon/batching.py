"""Runs many records through Saxon in one call, each as a document of its own.

A call rebuilds all of a stylesheet's global variables, which costs far more than a record does.
"""

import json
import secrets
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from stook_rules.bundles.files import XSLT
from stook_rules.errors import RecordError
from stook_rules.saxon import engine
from stook_rules.xml import parsing

Result = TypeVar("Result")

# Full names, so that nothing depends on, or clashes with, the prefixes of a user's rules.
OWN = "Q{urn:stook:batch}"
_ERR = "Q{http://www.w3.org/2005/xqt-errors}"

# A fixed base URI keeps the bundle's place on disk out of what base-uri() gives.
RECORD_URI = "urn:stook:record"

DOCUMENT = f"${OWN}document"
POSITION = f"${OWN}position"
PARAMETERS = f"${OWN}parameters"

# The `select` of an xsl:catch. `Failure.of` reads what it gives.
CAUGHT = (
    f"map {{'code': local-name-from-QName(${_ERR}code), 'problem': string(${_ERR}description), "
    f"'module': string(${_ERR}module), 'line': ${_ERR}line-number, "
    f"'message': if (${_ERR}code eq QName('http://www.w3.org/2005/xqt-errors', 'XTMM9000') "
    f"or starts-with(${_ERR}description, 'Processing terminated by xsl:message')) "
    f"then string-join(${_ERR}value) else ()}}"
)

# Escaping a record as JSON costs half as much as parsing it. So the reply's JSON has `true` in
# place of each string, and the strings follow it, each after a random marker.
_MARK = f"--{secrets.token_hex(16)}--"
_IS_TEXT = ". instance of Q{http://www.w3.org/2001/XMLSchema}string"
_REPLY = (
    f"string-join((serialize(array {{${OWN}results ! (if ({_IS_TEXT}) then true() else .)}}, "
    f"map {{'method': 'json'}}), ${OWN}results[{_IS_TEXT}]), '{_MARK}')"
)

# A driver is HEAD, declarations, BEFORE_RECORD, instructions that give one string, number or array
# for DOCUMENT, and TAIL. Each part is one line, so that a compiler can count lines.
HEAD = f'<xsl:stylesheet xmlns:xsl="{XSLT}" version="3.0">'
BEFORE_RECORD = (
    f'<xsl:function name="{OWN}batch" visibility="public">'
    f'<xsl:param name="{OWN}texts"/><xsl:param name="{OWN}json"/>'
    f'<xsl:variable name="{OWN}parameters" select="parse-json(${OWN}json)"/>'
    f'<xsl:variable name="{OWN}results" as="item()*"><xsl:for-each select="${OWN}texts">'
    f'<xsl:variable name="{OWN}position" select="position()"/><xsl:try>'
    f'<xsl:variable name="{OWN}document" select="parse-xml(.)" xml:base="{RECORD_URI}"/>'
    f'<xsl:for-each select="{DOCUMENT}">'
)
TAIL = (
    f'</xsl:for-each><xsl:catch select="{CAUGHT}"/></xsl:try></xsl:for-each></xsl:variable>'
    f'<xsl:sequence select="{_REPLY}"/>'
    "</xsl:function></xsl:stylesheet>"
)


@dataclass(frozen=True, slots=True)
class Failure:
    """A dynamic error that a driver caught."""

    code: str
    problem: str
    module: str
    line: int | None

    @classmethod
    def of(cls, caught: dict[str, Any]) -> "Failure":
        problem = caught["problem"]
        if caught["message"] is not None:
            problem = stopped_by(caught["message"])
        line = caught["line"] if (caught["line"] or 0) > 0 else None
        return cls(caught["code"], " ".join(problem.split()), caught["module"], line)


def stopped_by(message: str) -> str:
    """How a terminating xsl:message is reported."""
    return f"The rule stopped: {message}" if message.strip() else "The rule stopped."


def call(
    driver: engine.Executable, documents: Sequence[str], parameters: object = None
) -> list[Any]:
    """Call Saxon once, for a JSON value or a `Failure` for each document.

    Errors that xsl:try cannot catch are raised.
    """
    from saxonche import PyXdmValue

    with engine.calling() as processor:
        texts = PyXdmValue(processor)
        for document in documents:
            texts.add_xdm_item(processor.make_string_value(document, encoding=engine.ENCODING))
        encoded = processor.make_string_value(json.dumps(parameters), encoding=engine.ENCODING)
        reply = driver.call_function_returning_value("{urn:stook:batch}batch", [texts, encoded])
        # In saxonche 13.1, string_value and get_string_value never free the text that they copy.
        values, *strings = str(reply.head).split(_MARK)
    following = iter(strings)
    return [
        next(following) if each is True else Failure.of(each) if isinstance(each, dict) else each
        for each in json.loads(values)
    ]


def run(
    documents: Sequence[str],
    together: Callable[[Sequence[int], Sequence[str]], Iterable[Result]],
    alone: Callable[[str, engine.SaxonError], Result],
) -> list[Result | RecordError]:
    """A result for each document, from as few calls of `together` as the documents allow.

    `together` gets some of the documents with their positions. A call that fails as a whole, as
    on a stack overflow, is halved until the document at fault can be handed to `alone`.
    """
    results: dict[int, Result | RecordError] = {}
    texts: dict[int, str] = {}
    for position, document in enumerate(documents):
        text = without_dtd(document)
        if isinstance(text, RecordError):
            results[position] = text
        else:
            texts[position] = text

    pending = [list(texts)] if texts else []
    while pending:
        positions = pending.pop()
        try:
            outcomes = together(positions, [texts[each] for each in positions])
            results.update(zip(positions, outcomes, strict=True))
        except engine.SaxonError as error:
            if half := len(positions) // 2:
                pending += [positions[half:], positions[:half]]
            else:
                results[positions[0]] = alone(texts[positions[0]], error)
    return [results[position] for position in range(len(documents))]


def without_dtd(document: str) -> str | RecordError:
    """Remove a record's DTD before Saxon sees it, since Saxon would read the files it names."""
    # A NUL would cut the text short on its way through C.
    if "<!DOCTYPE" not in document and "\0" not in document:
        return document
    try:
        return parsing.serialize(parsing.parse(document))
    except parsing.XmlError as error:
        return not_well_formed(error)


def not_well_formed(error: parsing.XmlError) -> RecordError:
    return RecordError(f"The record is not well-formed XML: {error}")


def record_error(document: str, reason: str) -> RecordError:
    """Report that a rule failed on a record, or that the record is malformed if it is."""
    try:
        parsing.parse(document)
    except parsing.XmlError as error:
        return not_well_formed(error)
    return RecordError(reason)
