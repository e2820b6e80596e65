"""Searches in Solr's terms. Users' text is only ever the value of a parameter, never syntax."""

import json
from typing import Any

from stook_index.values import FACET_LENGTH, Facet, FacetValue, Query

# No source, id, field name or value holds a tab, and it sorts before all that they do hold.
_SEPARATOR = "\t"

# Each collection offers this many values beyond the limit, and their counts are then made exact.
_OVERREQUEST = 1000


def join(*parts: str) -> str:
    """One term. Solr replaces ${name} in any parameter, so no $ is left next to a brace.

    Turning that off with expandMacros turns off JSON facets too. The escape keeps terms in order.
    """
    return _SEPARATOR.join(parts).replace("$", "$.")


def split(term: str) -> tuple[str, str]:
    head, _, tail = term.replace("$.", "$").partition(_SEPARATOR)
    return head, tail


def filters(query: Query) -> dict[str, Any]:
    terms = [("words", word) for word in query.words]
    terms += [("field_value", join(field, value[:FACET_LENGTH])) for field, value in query.values]
    return {
        "fq": [f"{{!term f={field} v=$term{n}}}" for n, (field, _) in enumerate(terms)],
        **{f"term{n}": value for n, (_, value) in enumerate(terms)},
    }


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
