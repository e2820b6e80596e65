"""Gathers all that the services know of one record."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeVar

from stook_client.client import Client
from stook_client.models.indexer.run_comparison import IndexedRecord
from stook_client.models.record_history import History, Stage
from stook_client.reports.choose_run import has_records, newest_run
from stook_client.reports.losses import loss_lists
from stook_client.routes import Listing
from stook_records import Record
from stook_records.errors import InvalidError, NotFoundError
from stook_rules.results import GateName

Reply = TypeVar("Reply")

_MOST_ROWS = 1000


def record_history(client: Client, source: str, record: str, run: str | None) -> History:
    """Finds a record by its harvested id, in a run or else in the source's last."""
    run = run or _last_run(client, source)
    harvested = _if_found(lambda: client.harvester.harvested_record(source, record))
    record = harvested.id if harvested else record
    losses = [loss for listed in loss_lists(client, run, record) for loss in _rows(listed)]
    stages = list(_stages(client, run, record, harvested))
    if not (stages or losses):
        raise NotFoundError(
            f'The run {run} of {source} has no record with the harvested id "{record}".'
        )
    indexed = _if_found(lambda: client.indexer.record(run, record)) or IndexedRecord(None, {}, [])
    identifier = indexed.publication.id if indexed.publication else None
    verdicts = {
        feed: _if_found(partial(client.oai_provider.verdict, feed, identifier))
        for feed in ("dev", "prod")
        if identifier
    }
    return History(
        source=source,
        record=record,
        run=run,
        identifier=identifier,
        losses=losses,
        stages=stages,
        fields=indexed.fields,
        changes=indexed.changes,
        feeds=[feed for feed, verdict in verdicts.items() if verdict],
        dpla=verdicts.get("dev"),
    )


def _last_run(client: Client, source: str) -> str:
    run, _ = newest_run(client, source, has_records)
    if not run:
        raise NotFoundError(f"{source} has no run with records. Run it first: stook run {source}")
    return run.run


def _stages(client: Client, run: str, record: str, harvested: Record | None) -> Iterator[Stage]:
    findings = _rows(client.validator.findings(run, record=record))
    fixes = _rows(client.validator.fixes(run, record=record))
    arrivals: dict[GateName, Record | None] = {
        "harvest": harvested,
        "transform": _if_found(lambda: client.transformer.output(run, record)),
    }
    for gate, arrived in arrivals.items():
        checked = next(iter(client.validator.checked_records(run, gate, [record])), arrived)
        own_fixes = [each for each in fixes if each.gate == gate]
        own_findings = [each for each in findings if each.gate == gate]
        if own_fixes and own_fixes[0].original:
            yield Stage(gate, own_fixes[0].original, [], [])
        if checked and checked.xml:
            step = f"{gate}_fixes" if own_fixes else gate
            yield Stage(step, checked.xml, own_findings, own_fixes)


def _rows(listed: Listing[Reply]) -> list[Reply]:
    return _if_found(lambda: listed.first(_MOST_ROWS)) or []


def _if_found(ask: Callable[[], Reply]) -> Reply | None:
    """Returns None where a service never saw the record, or has dropped the run."""
    with suppress(NotFoundError, InvalidError):
        return ask()
    return None
