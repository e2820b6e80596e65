"""Evaluates a query on each record, in the workers."""

import secrets
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from stook_client.models.indexer.queries import Answer
from stook_fields.expressions import Expression
from stook_index import Index
from stook_index.values import Generation, Stored
from stook_rules.saxon.xquery import evaluate
from stook_runtime.chunks import parallel_map
from stook_runtime.process.workers import Workers


def ask(
    workers: Workers,
    index: Index,
    query: str,
    generations: Iterable[Generation],
    matching: Expression,
) -> Iterator[Answer]:
    """Yield each record's answer, in order of source and published id."""
    work, job = partial(evaluate, query), secrets.token_hex(8)

    def answer(batch: tuple[str, list[Stored]]) -> list[Answer]:
        source, records = batch
        found = workers.map(work, [each.xml for each in records], job)
        return [
            Answer(source, record.harvested_id, each, None)
            if isinstance(each, list)
            else Answer(source, record.harvested_id, [], each.reason)
            for record, each in zip(records, found, strict=True)
        ]

    batches = ((g.source, records) for g in generations for records in index.records(g, matching))
    if first := next(batches, None):
        # Try one record first, so that an endless query loses only one worker, once.
        workers.call(work, [first[1][0].xml])
        yield from chain.from_iterable(parallel_map(answer, chain([first], batches), workers.count))
