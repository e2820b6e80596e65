"""Implements the index on SolrCloud: a collection per generation, and an alias per environment."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from pybase64 import b64decode
from pydantic_core import from_json, to_json

from stook_fields.expressions import EVERYTHING, Expression
from stook_fields.hits import FacetValue, Hit
from stook_index import Index
from stook_index.solr.client import RefusedError, SolrClient
from stook_index.solr.queries import facet_request, filters, join, read_facets, split
from stook_index.solr.segments import SolrSegment, make_segment
from stook_index.values import (
    PUBLICATION,
    Entry,
    Generation,
    Listing,
    Query,
    Results,
    Segment,
    Stored,
    in_format,
)
from stook_records.compression import unpack
from stook_records.errors import OutageError
from stook_records.feeds import Environment

_PAGE = 5000
_VALUES_PAGE = 20_000


class SolrIndex(Index):
    """Collections are named `NAMESPACE_SOURCE.RUN`, and aliases start with `alias_prefix`."""

    segment_of = staticmethod(make_segment)

    def __init__(self, address: str, namespace: str, alias_prefix: str, replicas: int) -> None:
        self._client = SolrClient(address)
        self._prefix = f"{namespace}_"
        self._empty_collection = f"{namespace}-empty"  # Solr has no alias without a collection.
        self._alias_prefix = alias_prefix
        self._replicas = replicas

    def _collection(self, generation: Generation) -> str:
        return self._prefix + generation.name

    def _select(self, name: str, q: str = "*:*", **parameters: Any) -> Any:
        with self._client.documents(name) as solr:
            return solr.search(q, **parameters)

    def generations(self) -> set[Generation]:
        ours = (name for name in self._client.collections() if name.startswith(self._prefix))
        return {Generation.named(name.removeprefix(self._prefix)) for name in ours}

    def create(self, generation: Generation) -> None:
        self._create(self._collection(generation))

    def _create(self, name: str) -> None:
        try:
            if name in self._client.collections():
                try:
                    self._select(name, rows=0)
                except (OutageError, RefusedError):  # Solr was stopped while making it.
                    self._client.admin("DELETE", name=name)
                else:
                    return
            self._client.admin(
                "CREATE",
                name=name,
                numShards=1,
                replicationFactor=self._replicas,
                waitForFinalState="true",
                **{"collection.configName": self._client.configset()},
            )
        except RefusedError as error:  # Solr refuses while it has too few live nodes.
            raise OutageError(str(error)) from error

    def drop(self, generation: Generation) -> None:
        if generation in self.generations():
            self._client.admin("DELETE", name=self._collection(generation))

    def add(self, generation: Generation, segment: Segment, kept: Sequence[str] = ()) -> None:
        assert isinstance(segment, SolrSegment)
        assert not kept
        self._client.add(self._collection(generation), segment.documents)

    def remove(self, generation: Generation, harvested_ids: Sequence[str]) -> None:
        if harvested_ids:
            with self._client.documents(self._collection(generation)) as solr:
                solr.delete(id=[join(generation.source, each) for each in harvested_ids])

    def commit(self, generation: Generation) -> int:
        with self._client.documents(self._collection(generation)) as solr:
            solr.commit()
        return int(self._select(self._collection(generation), rows=0).hits)

    def repeats_an_id(self, generation: Generation) -> bool:
        return bool(self._terms(generation, field="place", mincount=2, limit=1).get("buckets"))

    def entries(
        self, generation: Generation, matching: Expression = EVERYTHING, start: str = ""
    ) -> Iterator[Entry]:
        request: dict[str, Any] = {
            "q": "{!frange l=$first}place",
            "first": join(generation.source, start),
            **filters(matching),
            "fl": "key,publication,digest,size",
            "sort": "place asc,key asc",
            "rows": _PAGE,
        }
        cursor = "*"
        while True:
            page = self._select(self._collection(generation), cursorMark=cursor, **request)
            for each in page.docs:
                publication = PUBLICATION.validate_json(each["publication"])
                ids = publication.id, split(each["key"])[1]
                yield Entry(*ids, Listing.of(publication), each["digest"], each["size"])
            if len(page.docs) < _PAGE:
                return
            cursor = page.nextCursorMark

    def fetch(
        self, generation: Generation, harvested_ids: Sequence[str], extra: str | None = None
    ) -> dict[str, str]:
        found = self._get(generation, harvested_ids, f"body:{'extras' if extra else 'xml'}")
        return in_format({key: _text(each["body"]) for key, each in found}, extra)

    def load(self, generation: Generation, harvested_ids: Sequence[str]) -> list[Stored]:
        return [
            Stored(
                key,
                PUBLICATION.validate_json(each["publication"]),
                _text(each["xml"]),
                from_json(_text(each["extras"])),
                from_json(_text(each["fields"])),
            )
            for key, each in self._get(generation, harvested_ids, "publication,xml,extras,fields")
        ]

    def _get(
        self, generation: Generation, harvested_ids: Sequence[str], fields: str
    ) -> list[tuple[str, dict[str, str]]]:
        found = self._client.get(
            self._collection(generation),
            q="{!terms f=key separator=$between v=$keys}",
            between="\n",
            keys="\n".join(join(generation.source, each) for each in harvested_ids),
            fl=f"key,{fields}",
            rows=len(harvested_ids),
        )
        return [(split(each["key"])[1], each) for each in found]

    def _facet(self, generation: Generation, field: str, **options: object) -> Any:
        return self._terms(generation, field="field_value", prefix=join(field, ""), **options)

    def _terms(self, generation: Generation, **options: object) -> Any:
        facet = {"type": "terms", **options}
        request: dict[str, Any] = {"json.facet": to_json({"values": facet}).decode(), "rows": 0}
        facets = self._select(self._collection(generation), **request).raw_response["facets"]
        return facets.get("values", {})

    def distinct(self, generation: Generation, field: str) -> int:
        """Solr's count is exact for a collection of one shard."""
        return int(self._facet(generation, field, limit=0, numBuckets=True).get("numBuckets", 0))

    def values(self, generation: Generation, field: str) -> Iterator[FacetValue]:
        for offset in count(0, _VALUES_PAGE):
            page = self._facet(generation, field, sort="index", offset=offset, limit=_VALUES_PAGE)
            buckets = page.get("buckets", [])
            yield from (FacetValue(split(each["val"])[1], each["count"]) for each in buckets)
            if len(buckets) < _VALUES_PAGE:
                return

    def point(self, environment: Environment, generations: Sequence[Generation]) -> None:
        if not generations:
            self._create(self._empty_collection)
        collections = ",".join(map(self._collection, generations)) or self._empty_collection
        alias = self._alias_prefix + environment
        self._client.admin("CREATEALIAS", name=alias, collections=collections)

    def resolve(self, environment: Environment) -> list[Generation] | None:
        collections = self._client.aliases().get(self._alias_prefix + environment)
        if collections is None:
            return None
        names = (name for name in collections.split(",") if name != self._empty_collection)
        return [Generation.named(name.removeprefix(self._prefix)) for name in names]

    def search(self, generations: Sequence[Generation], query: Query) -> Results:
        if not generations:
            return Results(0, [], read_facets(query, {}, 0))
        first = self._collection(generations[0])
        page: dict[str, Any] = {
            "collection": ",".join(map(self._collection, generations)),
            "fl": "key,place,fields",
            "sort": "place asc",
            "rows": query.limit,
            **filters(query.matching),
        }
        whole = found = self._select(first, **page, **facet_request(query))
        if query.after:
            later = "{!frange l=$after incl=false}place"
            found = self._select(first, later, after=join(*query.after), **page)
        facets = read_facets(query, whole.raw_response.get("facets", {}), whole.hits)
        return Results(whole.hits, [_hit(each) for each in found.docs], facets)


def _hit(document: dict[str, str]) -> Hit:
    fields = from_json(_text(document["fields"]))
    return Hit(*split(document["place"]), split(document["key"])[1], fields)


def _text(stored: str) -> str:
    return unpack(b64decode(stored, validate=True)).decode()
