"""Evaluates an XQuery or XPath on each record. The query can read nothing but the record."""

import json
import re
from collections.abc import Sequence
from typing import Any

from stook_records.errors import InvalidError
from stook_rules.errors import RecordError
from stook_rules.saxon import batching, engine, sandbox
from stook_rules.xml.namespaces import NAMESPACES

# The limit on a record's results: a base in characters, and more for each character of the record.
_ROOM, _ROOM_PER_CHARACTER = 100_000, 20

_BASE = f"{sandbox.SCHEME}:/query"
_PLACE = re.compile(r"(?:on line (\d+) )?(?:(?:at )?(?:column|char) (\d+) )?of (?:\w+:/)?query\b")
_UNKNOWN_FUNCTION = re.compile(r"function named (?:Q\{.*?\}|\w+:)?([\w.-]+)")
_BARE_AMPERSAND = re.compile(r"&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)")
_UNCONFINED = re.compile(rf"(?:{'|'.join(sandbox.UNCONFINED)})(?=\s*[(#])")

_AS_JSON = """
declare variable $rooms external;
declare function local:show($item) {
  typeswitch ($item)
  case element() return
    if ($item/* or empty($item/..) or not(normalize-space($item)))
    then serialize($item) else string($item)
  case document-node() return serialize($item)
  case map(*) | array(*) return serialize($item, map {'method': 'adaptive'})
  default return string($item)
};
serialize(array {
  for $room at $n in parse-json($rooms)?*
  return try {
    let $shown := $answers($n) ! local:show(.)
    return if (sum($shown ! (string-length(.) + 10)) le $room) then array {$shown}
    else 'The results are many times larger than the record. Ask for less.'
  } catch * { string($err:description) }
}, map {'method': 'json'})
"""


def check_query(text: str) -> str:
    """Return the query in the form that `evaluate` takes. A static error raises `InvalidError`."""
    # Saxon's own parser says whether a name is code: a ^ can stand only in text or a comment.
    error = _static_error(_with_names_altered(text, "^"))
    if error and _BARE_AMPERSAND.search(text):  # XPath lets it stand in a string; XQuery does not.
        return check_query(_BARE_AMPERSAND.sub("&amp;", text))
    if not error:
        return text
    problem = error.problem.removesuffix(".")
    other = _static_error(_with_names_altered(text, "_"))
    if not other or other.problem != error.problem:
        names = ", ".join(f"{name}()" for name in dict.fromkeys(_UNCONFINED.findall(text)))
        problem = f"A query sees one record at a time and reads no file, so it cannot call {names}"
    elif error.code == "XPST0081":
        problem += f". These are known: {', '.join(NAMESPACES)}"
    raise InvalidError(f"The query cannot be used{_place(error, text)}: {problem}.")


def evaluate(query: str, documents: Sequence[str]) -> list[list[str] | RecordError]:
    """Each record's results as text, with its root element as the context."""

    def together(_: Sequence[int], texts: Sequence[str]) -> list[list[str] | RecordError]:
        answers = [_answer(query, each) for each in texts]
        full = [n for n, each in enumerate(answers) if not isinstance(each, list | RecordError)]
        if full:
            shown = _as_text([answers[n] for n in full], [texts[n] for n in full])
            for number, each in zip(full, shown, strict=True):
                answers[number] = each
        return answers

    return batching.run(documents, together, lambda _, error: RecordError(error.problem))


def _with_names_altered(text: str, mark: str) -> str:
    """The query, with the last letter of each refused function's name replaced."""
    return _UNCONFINED.sub(lambda name: name[0][:-1] + mark, text)


def _new_query(processor: Any) -> Any:
    query = processor.new_xquery_processor()
    query.set_query_base_uri(_BASE)
    for prefix, uri in NAMESPACES.items():
        query.declare_namespace(prefix, uri)
    return query


def _static_error(text: str) -> engine.SaxonError | None:
    """SaxonC cannot just compile a query, but it looks for the output method before it runs one."""
    try:
        with engine.calling() as processor:
            query = _new_query(processor)
            query.set_property("!method", "Q{urn:stook}none")
            query.run_query_to_string(query_text=text, encoding=engine.ENCODING)
    except engine.SaxonError as error:
        if not error.problem.startswith("Cannot create user-supplied output method"):
            return error
    return None


def _place(error: engine.SaxonError, text: str) -> str:
    if found := _PLACE.search(str(error)):
        return f", at line {found[1] or 1}" + (f" near column {found[2]}" if found[2] else "")
    unknown = _UNKNOWN_FUNCTION.search(error.problem)  # For this, Saxon gives no place.
    if unknown and (call := re.search(rf"(?<![\w.-]){re.escape(unknown[1])}\s*[(#]", text)):
        lines = text[: call.start()].split("\n")
        return f", at line {len(lines)} near column {len(lines[-1]) + 1}"
    return ""


def _answer(text: str, document: str) -> Any:
    """One of Saxon's sequences, [] for an empty one, or a `RecordError`."""
    try:
        with engine.calling() as processor:
            tree = processor.parse_xml(xml_text=document, encoding=engine.ENCODING)
            query = _new_query(processor)
            query.set_context(xdm_item=next(c for c in tree.children if c.node_kind == 1))
            found = query.run_query_to_value(query_text=text, encoding=engine.ENCODING)
            return [] if found is None else found
    except engine.SaxonError as error:
        return batching.record_error(
            document, f"The query failed{_place(error, text)}: {error.problem}"
        )


def _as_text(answers: Sequence[Any], documents: Sequence[str]) -> list[list[str] | RecordError]:
    """Serialize all results in one call to Saxon, since each item would cost several calls."""
    rooms = json.dumps([_ROOM + _ROOM_PER_CHARACTER * len(each) for each in documents])
    # A parameter for each, because SaxonC aborts on an array whose members are sequences.
    names = [f"$a{number}" for number in range(len(answers))]
    prolog = "".join(f"declare variable {name} external;" for name in names)
    text = f"{prolog} declare variable $answers := [{', '.join(names)}]; {_AS_JSON}"
    with engine.calling() as processor:
        query = _new_query(processor)
        for name, answer in zip(names, answers, strict=True):
            query.set_parameter(name[1:], answer)
        query.set_parameter("rooms", processor.make_string_value(rooms))
        reply = query.run_query_to_value(query_text=text, encoding=engine.ENCODING)
        shown = json.loads(str(reply.head))
    return [RecordError(each) if isinstance(each, str) else each for each in shown]
