"""Evaluates the XPath that gives a record its published id."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from xml.sax.saxutils import quoteattr

from stook_records.errors import InvalidError
from stook_rules.errors import RecordError
from stook_rules.saxon import batching, engine
from stook_rules.saxon.batching import OWN, PARAMETERS, POSITION, Failure
from stook_rules.xml import parsing
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.positions import Parse, Positions

VARIABLES = ("source", "set", "harvested_id")

_PREFIXES = NAMESPACES | {
    "fn": "http://www.w3.org/2005/xpath-functions",
    "xs": "http://www.w3.org/2001/XMLSchema",
}
_STEP = rf"(?:(?:{'|'.join(NAMESPACES)}):)?[A-Za-z_][A-Za-z0-9_-]*"
_CHILD_PATH = re.compile(rf"{_STEP}(?:/{_STEP})*")


@lru_cache(maxsize=128)
def compile_id_path(expression: str) -> "IdPath":
    """Compile an XPath 3.1 expression, or raise InvalidError."""
    return IdPath(expression.strip())


class IdPath:
    """An expression that starts from a record's root element. A plain child path needs no Saxon."""

    def __init__(self, expression: str) -> None:
        self._expression = expression
        self._driver = None if _CHILD_PATH.fullmatch(expression) else _compile(expression)

    def evaluate(
        self,
        documents: Sequence[str],
        variables: Sequence[Mapping[str, str]],
        parse: Parse = Positions,
    ) -> list[str | RecordError]:
        """Each record's first item as trimmed text, or "". A variable that is not given is ""."""
        if self._driver is None:
            return [self._follow(document, parse) for document in documents]

        def together(positions: Sequence[int], texts: Sequence[str]) -> list[str | RecordError]:
            parameters = [dict(variables[position]) for position in positions]
            values = batching.call(self._driver, texts, parameters)
            return [
                self._record_error(text, value) if isinstance(value, Failure) else value.strip()
                for text, value in zip(texts, values, strict=True)
            ]

        return batching.run(documents, together, self._record_error)

    def _follow(self, document: str, parse: Parse) -> str | RecordError:
        try:
            element = parse(document).root.find(self._expression, NAMESPACES)
        except parsing.XmlError as error:
            return batching.not_well_formed(error)
        return "" if element is None else "".join(element.itertext()).strip()

    def _record_error(self, document: str, error: Failure | engine.SaxonError) -> RecordError:
        return batching.record_error(
            document, f'The XPath "{self._expression}" failed: {error.problem}'
        )


def _compile(expression: str) -> engine.Executable:
    # Compatibility mode puts off the error of an unknown function until it is called, so the
    # expression is compiled without that mode first, for the sake of its static errors alone.
    try:
        engine.compile_text(_driver(expression, "3.0"))
    except engine.SaxonError as error:
        if (error.code or "").startswith("XPST"):
            raise _invalid(expression, error) from error
    try:
        return engine.compile_text(_driver(expression, "1.0"))
    except engine.SaxonError as error:
        raise _invalid(expression, error) from error


def _invalid(expression: str, error: engine.SaxonError) -> InvalidError:
    advice = {
        "XPST0008": f" The variables are {', '.join(f'${name}' for name in VARIABLES)}.",
        "XPST0081": f" The prefixes are {', '.join(sorted(_PREFIXES))}.",
    }.get(error.code or "", "")
    return InvalidError(
        f'The XPath "{expression}" cannot be used: {error.problem.removesuffix(".")}.{advice}'
    )


def _driver(expression: str, version: str) -> str:
    prefixes = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in _PREFIXES.items())
    variables = "".join(
        f'<xsl:variable name="{name}" select="string({PARAMETERS}({POSITION})?{name})"/>'
        for name in VARIABLES
    )
    return (
        f'{batching.HEAD}{batching.BEFORE_RECORD}{variables}<xsl:for-each select="*">'
        f'<xsl:variable name="{OWN}id" version="{version}" {prefixes} '
        f'select={quoteattr(expression)}/><xsl:sequence select="string(head(${OWN}id))"/>'
        f"</xsl:for-each>{batching.TAIL}"
    )
