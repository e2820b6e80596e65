"""Parses search queries. No part of a query ever reaches an index as that index's own syntax."""

import re
from dataclasses import dataclass

from stook_fields.expressions import (
    EVERYTHING,
    Either,
    Expression,
    Has,
    Not,
    Pattern,
    Phrase,
    Value,
    all_of,
)
from stook_fields.words import KEY_START, fold, key_of, words
from stook_records.errors import InvalidError

_MOST_TERMS = 100
_DEEPEST = 8  # SQLite's parser has a small stack.

_QUOTED = r'"(?:[^"\\]|\\.)*"'
# A colon before a slash is a web address's, not a field's.
_TOKEN = re.compile(
    rf"""(?P<mark>[()]|-(?=[^\s)-]))
    | (?:(?P<field>@?[^\W\d][^\s:="()]*|{_QUOTED})(?P<sign>=|:(?!/)))?
      (?P<text>{_QUOTED}\*?|[^\s"()]+)
    | (?P<stray>")""",
    re.VERBOSE | re.DOTALL,
)
_CURLY = str.maketrans("\u201c\u201d", '""')
_PATTERN = re.compile(r"(?:[^\W_]|[*?]){1,100}")
_UNSTORABLE = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class _Token:
    """`kind` is a bracket, an operator in lower case, or "term"."""

    kind: str
    position: int
    term: Expression = EVERYTHING


def parse_query(query: str) -> Expression:
    """Raises `InvalidError`."""
    if '"' not in query:  # Word processors curl quotes, but a value in quotes may hold curly ones.
        query = query.translate(_CURLY)
    tokens = [_token(found) for found in _TOKEN.finditer(_UNSTORABLE.sub(" ", query))]
    if sum(each.kind == "term" for each in tokens) > _MOST_TERMS:
        raise InvalidError(f"The query has over {_MOST_TERMS} terms, which is the limit.")
    if not tokens:
        return EVERYTHING
    parser = _Parser([*tokens, _Token("end", len(query))])
    expression = parser.either(0)
    if parser.next.kind != "end":
        raise _mistake("a ) that closes nothing", parser.next.position)
    return expression


def quote(text: str) -> str:
    """Quote a field's name or a value for use in a query."""
    return '"{}"'.format(re.sub(r'["\\]', r"\\\g<0>", text))


def split_pair(pair: str) -> tuple[str, str]:
    """Split FIELD=VALUE. A field name that contains = must be in quotes."""
    if quoted := re.match(f"({_QUOTED})=", pair):
        return _unquote(quoted[1]), pair[quoted.end() :]
    field, _, value = pair.partition("=")
    return field, value


def _mistake(what: str, position: int) -> InvalidError:
    return InvalidError(f"The query has {what}, at character {position + 1}.")


def _unquote(text: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", text[1:-1]) if text.startswith('"') else text


def _token(found: re.Match[str]) -> _Token:
    if found["stray"]:
        raise _mistake('a " that is never closed', found.start())
    if found["mark"]:
        return _Token("not" if found["mark"] == "-" else found["mark"], found.start())
    if found[0].lower() in ("and", "or", "not"):
        return _Token(found[0].lower(), found.start())
    field = " ".join(_unquote(found["field"] or "").split()) or None
    return _Token("term", found.start(), _term(field, found["sign"], found["text"]))


def _term(field: str | None, sign: str | None, text: str) -> Expression:
    if text == "*":
        return Has(field) if field else EVERYTHING
    if field and sign == "=":
        value = " ".join(_unquote(text.removesuffix("*")).split())
        if text.endswith("*"):
            return Value(field, value[:KEY_START], is_start=True)
        return Value(field, key_of(value))
    # A question mark at the end of a word is usually part of a title, not a wildcard.
    if not text.startswith('"') and re.search(r"\*|\?[^\W_]", text):
        patterns = _PATTERN.findall(re.sub(r"\*+", "*", fold(text)))
        return all_of(Pattern(each, field) for each in patterns if each.strip("*?"))
    found = tuple(words(text))
    if not found:
        return Has(field) if field else EVERYTHING
    return Phrase(found, field)


class _Parser:
    """NOT binds tightest, then AND, which may be left out, and then OR."""

    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = tokens[::-1]

    @property
    def next(self) -> _Token:
        return self._tokens[-1]

    def _take(self, kind: str) -> bool:
        return self.next.kind == kind and bool(self._tokens.pop())

    def either(self, depth: int) -> Expression:
        parts = [self._all(depth)]
        while self._take("or"):
            parts.append(self._all(depth))
        return Either(tuple(parts)) if parts[1:] else parts[0]

    def _all(self, depth: int) -> Expression:
        parts = [self._one(depth)]
        while self._take("and") or self.next.kind in ("term", "not", "("):
            parts.append(self._one(depth))
        return all_of(parts)

    def _one(self, depth: int) -> Expression:
        token = self._tokens.pop()
        if depth > _DEEPEST:
            raise _mistake(f"brackets and NOTs over {_DEEPEST} deep", token.position)
        if token.kind == "term":
            return token.term
        if token.kind == "not":
            return Not(self._one(depth + 1))
        if token.kind != "(":
            raise InvalidError(
                f"The query lacks a term at character {token.position + 1}. To search for the "
                'word "and", "or" or "not", put it in quotes.'
            )
        inner = self.either(depth + 1)
        if not self._take(")"):
            raise _mistake("a ( that is never closed", token.position)
        return inner
