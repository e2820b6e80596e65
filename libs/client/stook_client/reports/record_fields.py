"""Fetches the fields of the records that a report's rows are about."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby, islice

from stook_client.client import Client
from stook_client.models.validator import RecordFinding
from stook_records import Loss, Record
from stook_records.errors import InvalidError, NotFoundError
from stook_records.records import Step
from stook_records.wording import did_you_mean
from stook_rules.results import GateName

_FILTER_GATES: dict[Step, GateName] = {"harvest_filter": "harvest", "transform_filter": "transform"}
_RECORDS_PER_REQUEST = 20


def check_field_names(client: Client, run: str, fields: Sequence[str]) -> None:
    known = {each.field for each in client.validator.field_counts(run)}
    for name in fields:
        if name not in known:
            advice = did_you_mean(name, known)
            raise InvalidError(f'No record of the run {run} has a field "{name}".{advice}')


def with_fields(
    client: Client, source: str, run: str, rows: Iterable[Loss | RecordFinding]
) -> Iterator[tuple[Loss | RecordFinding, dict[str, list[str]]]]:
    """Pairs each row with its record's fields, as they were where the row was made."""
    from stook_fields.mapping import map_fields  # Here, so that importing this loads no lxml.
    from stook_rules.xml.parsing import parse

    for step, alike in groupby(rows, _step_of):
        while chunk := list(islice(alike, _RECORDS_PER_REQUEST)):
            records = _records_at(client, source, run, step, list({row.id for row in chunk}))
            fields = {each.id: map_fields(parse(each.xml)) for each in records}
            yield from ((row, fields.get(row.id, {})) for row in chunk)


def _step_of(row: Loss | RecordFinding) -> Step:
    if isinstance(row, Loss):
        return row.step
    return "harvest_filter" if row.gate == "harvest" else "transform_filter"


def _records_at(
    client: Client, source: str, run: str, step: Step, ids: Sequence[str]
) -> Iterator[Record]:
    """Yields the records as they entered a step. Those lost in the harvest were never stored."""
    if gate := _FILTER_GATES.get(step):
        yield from client.validator.checked_records(run, gate, ids)
        return
    for each in ids:
        with suppress(NotFoundError):  # A later harvest may have dropped it.
            if step == "transform":
                yield client.harvester.harvested_record(source, each)
            elif step == "index":
                yield client.transformer.output(run, each)
