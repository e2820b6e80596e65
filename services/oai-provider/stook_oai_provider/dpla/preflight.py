"""Runs a preflight: predicts DPLA's verdict on each record of a source, and totals them."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import asdict

from stook_client.models.oai_provider.preflight import (
    Instance,
    Preflight,
    PreflightRequest,
    Tally,
    Verdict,
)
from stook_dpla.fields import read_fields
from stook_dpla.reasons import REASONS
from stook_dpla.verdicts import judge
from stook_oai_provider.dpla.links.checker import with_links_checked
from stook_oai_provider.ledger.feeds import Feeds
from stook_oai_provider.ledger.served_records import served
from stook_records.errors import NotFoundError
from stook_records.wording import did_you_mean
from stook_runtime.files.spreadsheets import write_sheet
from stook_runtime.settings import Settings
from stook_runtime.tasks.queue import Job

_COLUMNS = ["identifier", "dpla_id", "verdict", "severity", "reason", "message", "value", "advice"]
_FIRST_RECORDS = 10


def count_records(feeds: Feeds, request: PreflightRequest) -> int:
    """Raises `NotFoundError` if the feed lacks the source."""
    feed, source = request.environment, request.source
    generations = feeds.read(feed, lambda view: view.contents.makings.generations)
    if source not in (sources := [each.source for each in generations]):
        verb = "run" if feed == "dev" else "promote"
        advice = did_you_mean(source, sources) or f" See: stook {verb} --help"
        raise NotFoundError(f'{feed} has no source "{source}".{advice}')
    return feeds.read(feed, lambda view: view.ledger.count_live(source))


def preflight(feeds: Feeds, settings: Settings, request: PreflightRequest, job: Job) -> Preflight:
    total = count_records(feeds, request)
    summary = Preflight(source=request.source, environment=request.environment)
    with closing(_verdicts(feeds, settings, request)) as verdicts:
        output = job.output(f"{request.source}-preflight.{request.format}")
        write_sheet(output, request.format, _COLUMNS, _rows(job.track(verdicts, total), summary))
    return summary


def _verdicts(feeds: Feeds, settings: Settings, request: PreflightRequest) -> Generator[Verdict]:
    hub = feeds.read(request.environment, lambda view: view.hub)
    records = served(feeds, request.environment, request.source)
    read = ((each.identifier, read_fields(each.xml, each.identifier)) for each in records)
    judged = ((judge(name, fields, hub.dpla.id_prefix), fields) for name, fields in read)
    if request.links:
        yield from with_links_checked(judged, settings, hub.admin_email)
    else:
        yield from (verdict for verdict, _ in judged)


def _rows(verdicts: Iterable[Verdict], summary: Preflight) -> Iterator[dict[str, object]]:
    """The output's rows, which are added to the summary as they pass."""
    tallies = {name: Tally(**asdict(reason)) for name, reason in REASONS.items()}
    for verdict in verdicts:
        word = "rejected" if verdict.rejected else "warned" if verdict.remarks else "clean"
        summary.records += 1
        setattr(summary, word, getattr(summary, word) + 1)
        for reason, value in {each.reason: each.value for each in verdict.remarks}.items():
            tally = tallies[reason]
            tally.records += 1
            if tally.records <= _FIRST_RECORDS:
                tally.first.append(Instance(verdict.identifier, verdict.dpla_id, value))
        row: dict[str, object] = dict.fromkeys(_COLUMNS)
        row |= {"identifier": verdict.identifier, "dpla_id": verdict.dpla_id, "verdict": word}
        yield from [row | asdict(each) for each in verdict.remarks] or [row]
    found = (tally for tally in tallies.values() if tally.records)
    summary.reasons = sorted(found, key=lambda tally: (tally.severity, -tally.records))
