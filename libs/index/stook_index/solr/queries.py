"""Translates searches into Solr requests.

Users' text is only ever a parameter's value, never syntax.
"""

import hashlib
import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from stook_fields.expressions import (
    EVERYTHING,
    All,
    Either,
    Expression,
    Has,
    Not,
    Pattern,
    Phrase,
    Value,
)
from stook_fields.hits import Facet, FacetValue
from stook_index.values import Query

# No source, id, field name or value holds a tab, and it sorts before all that they do hold.
_SEPARATOR = "\t"

# Each collection offers this many values beyond the limit, and their counts are then made exact.
_OVERREQUEST = 1000


def join(*parts: str) -> str:
    """Join parts into one term. Solr replaces ${name} in any parameter, so each $ is escaped.

    Turning that off with expandMacros turns off JSON facets too. The escape keeps terms in order.
    """
    return _SEPARATOR.join(parts).replace("$", "$.")


def split(term: str) -> tuple[str, str]:
    head, _, tail = term.replace("$.", "$").partition(_SEPARATOR)
    return head, tail


def tagged(field: str, words: str) -> str:
    """Prefix each word with its field's tag, as `field_words` stores it."""
    tag = _tag(field)
    return tag + words.replace(" ", f" {tag}")


@lru_cache(maxsize=4096)
def _tag(field: str) -> str:
    return hashlib.blake2b(field.encode(), digest_size=6).hexdigest()


def filters(expression: Expression) -> dict[str, str]:
    parameters: dict[str, str] = {}

    def bind(value: str) -> str:
        parameters[name := f"p{len(parameters)}"] = value
        return f"${name}"

    return {"fq": _clause(expression, bind), **parameters}


def _clause(expression: Expression, bind: Callable[[str], str]) -> str:
    def ask(parser: str, field: str, value: str) -> str:
        return f"{{!{parser} f={field} v={bind(value)}}}"

    def combine(*clauses: tuple[str, Expression]) -> str:
        return f"{{!bool {' '.join(f'{how}={bind(_clause(e, bind))}' for how, e in clauses)}}}"

    match expression:
        case Phrase(words, field):
            return ask("field", *_in_words(field, " ".join(words)))
        case Pattern(pattern, field):
            # Of Lucene's syntax a pattern has only * and ?, since it is made of words.
            name, text = _in_words(field, pattern)
            return f"{{!lucene df={name} v={bind(text)}}}"
        case Value(field, key, is_start):
            return ask("prefix" if is_start else "term", "field_value", join(field, key))
        case Has(field):
            return ask("term", "field", join(field))
        case Not(part):
            return combine(("filter", EVERYTHING), ("must_not", part))
        case All(parts):
            return combine(*(("filter", each) for each in parts)) if parts else "*:*"
        case Either(parts):
            return combine(*(("should", each) for each in parts))


def _in_words(field: str | None, words: str) -> tuple[str, str]:
    return ("field_words", tagged(field, words)) if field else ("words", words)


def facet_request(query: Query) -> dict[str, Any]:
    facets: dict[str, Any] = {}
    names = {}
    for n, field in enumerate(query.facets):
        names[f"field{n}"] = join(field)
        facets[f"having{n}"] = {"type": "query", "q": f"{{!term f=field v=$field{n}}}"}
        facets[f"values{n}"] = {
            "type": "terms",
            "field": "field_value",
            "prefix": join(field, ""),
            "limit": query.facet_limit,
            "overrequest": _OVERREQUEST,
            "refine": True,
        }
    return {"json.facet": json.dumps(facets), **names}


def read_facets(query: Query, reply: dict[str, Any], total: int) -> list[Facet]:
    return [
        Facet(
            field,
            [
                FacetValue(split(bucket["val"])[1], bucket["count"])
                for bucket in reply.get(f"values{n}", {}).get("buckets", [])
            ],
            total - reply.get(f"having{n}", {}).get("count", 0),
        )
        for n, field in enumerate(query.facets)
    ]
