"""Indexes the lookup tables that a stylesheet keeps in global variables.

Saxon-HE reads all of `$table/row[. = $wanted]` for each record, which can take half of a
stylesheet's time. Here `$table/row` gives way to the rows that a key finds. The comparison stays.
"""

import re
from collections import Counter
from collections.abc import Sequence
from xml.sax.saxutils import quoteattr

from lxml import etree

from stook_rules.bundles.files import XSL, RuleFile, is_xslt
from stook_rules.saxon.batching import OWN
from stook_rules.saxon.xpath_syntax import LITERAL
from stook_rules.xml.parsing import Element

_LEAST_ROWS = 10
# These change what `=` or a name without a prefix means.
_SETTINGS = ("default-collation", "xpath-default-namespace")

_NAME = r"[A-Za-z_][\w.-]*+"
_ROWS = rf"(?P<rows>\$(?P<table>{_NAME})/(?:(?P<prefix>{_NAME}):)?+(?P<row>{_NAME}))"
# A variable, perhaps tidied, so that its value is the same inside a predicate and out.
_TIDY = r"(?:normalize-space|lower-case|upper-case|string)\("
_WANTED = rf"(?P<wanted>\${_NAME}|{_TIDY}\${_NAME}\)|{_TIDY}{_TIDY}\${_NAME}\)\))"
_FILTER = rf"{_ROWS}\[\s*(?P<bracket>\()?\.\s*=\s*{_WANTED}(?(bracket)\))\s*\](?!\s*\[)"
# What stands on either side shows that `=` has just these two operands.
_COMPARISON = (
    rf"(?:^|[(\[,]|\s(?:and|or)\s)\s*{_WANTED}\s*=\s*{_ROWS}(?=\s*(?:$|[)\],])|\s+(?:and|or)\s)"
)
_LOOKUPS = [re.compile(f"{LITERAL.pattern}|{each}") for each in (_FILTER, _COMPARISON)]

# A key compares as `=` does only with text.
_XS = "Q{http://www.w3.org/2001/XMLSchema}"
_IS_TEXT = (
    "every $each in data($wanted) satisfies "
    f"$each instance of {_XS}string or $each instance of {_XS}untypedAtomic"
)


class LookupIndex:
    """`index` edits the files to use keys. A stylesheet that imports them needs `declarations`."""

    def __init__(self, files: Sequence[RuleFile]) -> None:
        self._rows = {} if any(map(_has_settings, files)) else _rows_by_table(files)
        self._tags = sorted(set(self._rows.values()))
        self.declarations = "".join(map(_declarations, self._tags, range(len(self._tags))))

    def index(self, root: Element) -> None:
        for element in root.iter(f"{XSL}*") if self._rows else ():
            for name in ("select", "test"):
                expression = element.get(name, "")
                # A quotation mark in a comment or a URI would seem to begin a literal.
                if "$" in expression and "(:" not in expression and "Q{" not in expression:
                    element.set(name, self._indexed(expression, element))

    def _indexed(self, expression: str, element: Element) -> str:
        def narrow(found: re.Match[str]) -> str:
            if found["table"] not in self._rows:
                return found[0]
            uri = element.nsmap.get(found["prefix"]) if found["prefix"] else None
            tag = self._rows[found["table"]]
            if tag != etree.QName(uri, found["row"]).text or (found["prefix"] and not uri):
                return found[0]
            table, (start, end) = f"${found['table']}", found.span("rows")
            call = f"{OWN}rows{self._tags.index(tag)}({table}, {found['wanted']})"
            # The variable may not be the table after all. Any error then belongs to this line.
            rows = f" (if ({table} instance of document-node()) then {call} else {found['rows']})"
            return found.string[found.start() : start] + rows + found.string[end : found.end()]

        for lookup in _LOOKUPS:
            expression = lookup.sub(narrow, expression)
        return expression


def _has_settings(file: RuleFile) -> bool:
    return bool(
        file.root.xpath(" or ".join(f"//@*[contains(name(), '{each}')]" for each in _SETTINGS))
    )


def _rows_by_table(files: Sequence[RuleFile]) -> dict[str, str]:
    """The tag of each table's rows, by the table's name."""
    tables = {}
    for file in files:
        for variable in file.root.iterchildren(f"{XSL}variable", f"{XSL}param"):
            children = variable.iterchildren(etree.Element)
            tags = Counter(str(each.tag) for each in children if not is_xslt(each))
            for tag, rows in tags.most_common(1):
                if rows >= _LEAST_ROWS:
                    tables[variable.get("name", "")] = tag
    return tables


def _declarations(tag: str, number: int) -> str:
    name = etree.QName(tag)
    row, own = f"Q{{{name.namespace or ''}}}{name.localname}", f"{OWN}rows{number}"
    rows = f"if ({_IS_TEXT}) then key('{own}', $wanted, $table) else $table/{row}"
    return (
        f'<xsl:key name="{own}" match={quoteattr(f"/{row}")} use="."/>'
        f'<xsl:function name="{own}" as={quoteattr(f"element({row})*")}>'
        '<xsl:param name="table"/><xsl:param name="wanted"/>'
        f"<xsl:sequence select={quoteattr(rows)}/></xsl:function>"
    )
