"""Compares a feed with one of DPLA's bulk downloads, in a background task."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import asdict

from stook_client.models.oai_provider.dpla_comparison import (
    Comparison,
    ComparisonRequest,
    Match,
)
from stook_dpla.fields import read_fields
from stook_dpla.verdicts import dpla_id, judge
from stook_oai_provider.dpla.comparison.downloads import s3_items, uploaded_items
from stook_oai_provider.dpla.comparison.feed_records import ledger_lines
from stook_oai_provider.dpla.comparison.items import DplaItem
from stook_oai_provider.dpla.comparison.matches import Matcher
from stook_oai_provider.ledger.feeds import Feeds
from stook_oai_provider.ledger.served_records import served
from stook_records import HubDescribed
from stook_records.errors import InvalidError
from stook_runtime.files.spreadsheets import write_sheet
from stook_runtime.tasks.queue import Job

_COLUMNS = ["standing", "identifier", "dpla_id", "source", "note", "field", "ours", "theirs"]
_FIRST_RECORDS = 10


def compare(feeds: Feeds, request: ComparisonRequest, job: Job) -> Comparison:
    hub = feeds.read(request.feed, lambda view: view.hub)
    summary = Comparison(feed=request.feed)
    with closing(Matcher()) as matcher:
        _add_ours(matcher, feeds, request.feed, hub.dpla.id_prefix, job)
        items = s3_items(request.s3, job) if request.s3 else uploaded_items(request.files, job)
        for item in job.track(items):
            summary.items += 1
            if matcher.match(item):
                continue
            if _is_the_hubs(item, hub):
                matcher.add_unknown(item, _identifier(item, hub) or None)
            else:
                summary.others += 1
        if not summary.items:
            raise InvalidError(f"{request.s3 or 'The download'} holds no items. Check its path.")
        output = job.output(f"dpla-comparison.{request.format}")
        write_sheet(output, request.format, _COLUMNS, _rows(matcher.matches(), summary))
    return summary


def _add_ours(matcher: Matcher, feeds: Feeds, feed: str, prefix: str | None, job: Job) -> None:
    total = feeds.read(feed, lambda view: view.ledger.count_live(None))
    for record in job.track(served(feeds, feed, None), total):
        fields = read_fields(record.xml, record.identifier)
        matcher.add_record(judge(record.identifier, fields, prefix), record.source, fields)
    for claim in (line.claim for line in ledger_lines(feeds, feed) if line.deleted):
        matcher.add_tombstone(dpla_id(claim.identifier, prefix), claim.identifier, claim.source)


def _identifier(item: DplaItem, hub: HubDescribed) -> str:
    prefix = hub.dpla.id_prefix
    return item.unhashed.removeprefix(f"{prefix}--") if prefix else item.unhashed


def _is_the_hubs(item: DplaItem, hub: HubDescribed) -> bool:
    if hub.dpla.provider:
        return hub.dpla.provider.casefold() in map(str.casefold, item.provider)
    return bool(hub.identifier_prefix) and _identifier(item, hub).startswith(hub.identifier_prefix)


def _rows(matches: Iterable[Match], summary: Comparison) -> Iterator[dict[str, object]]:
    """The output's rows, which are added to the summary as they pass."""
    for match in matches:
        summary.counts[match.standing] += 1
        if match.standing == "same":
            continue
        if summary.counts[match.standing] <= _FIRST_RECORDS:
            summary.first.append(match)
        for each in match.differences:
            summary.fields[each.field] = summary.fields.get(each.field, 0) + 1
        row = {column: getattr(match, column, None) for column in _COLUMNS}
        yield from [row | asdict(each) for each in match.differences] or [row]
