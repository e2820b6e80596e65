"""Looks up one record, both in our feed and at DPLA."""

import re
from functools import partial

from stook_client.models.oai_provider.dpla_comparison import Lookup, Standing
from stook_client.models.oai_provider.preflight import Verdict
from stook_dpla.verdicts import dpla_id, judge
from stook_oai_provider.dpla.comparison.api_client import fetch_item
from stook_oai_provider.dpla.comparison.feed_records import FeedRecord, find, ledger_lines
from stook_oai_provider.dpla.comparison.items import DPLA_ID, differences, expected_values
from stook_oai_provider.ledger.feeds import Feeds, View
from stook_records.errors import NotFoundError
from stook_runtime.settings import Settings


def verdict_on(feeds: Feeds, feed: str, identifier: str) -> Verdict:
    held, prefix = feeds.read(feed, partial(_find_with_prefix, identifier))
    if not held or not held.fields:
        raise NotFoundError(f'The feed {feed} has no record "{identifier}".')
    return judge(held.identifier, held.fields, prefix)


def look_up(feeds: Feeds, settings: Settings, feed: str, wanted: str) -> Lookup:
    held, prefix = feeds.read(feed, partial(_find_with_prefix, wanted))
    is_dplas = not held and re.fullmatch(DPLA_ID, wanted)
    hashed = wanted if is_dplas else dpla_id(held.identifier if held else wanted, prefix)
    item = fetch_item(settings, hashed)
    if is_dplas:
        held = _find_by_hash(feeds, feed, hashed, prefix)
    identifier, fields = (held.identifier, held.fields) if held else (None, None)
    if not item:
        return Lookup(hashed, identifier, "missing" if fields else None, None, {}, [])
    found = differences(expected_values(fields), item) if fields else []
    standing: Standing = "removed" if held else "unknown"
    if fields:
        standing = "differs" if found else "same"
    page = f"https://dp.la/item/{hashed}"
    return Lookup(hashed, identifier, standing, page, item.values(), found)


def _find_with_prefix(identifier: str, view: View) -> tuple[FeedRecord | None, str | None]:
    return find(identifier, view), view.hub.dpla.id_prefix


def _find_by_hash(feeds: Feeds, feed: str, hashed: str, prefix: str | None) -> FeedRecord | None:
    for line in ledger_lines(feeds, feed):
        if dpla_id(line.claim.identifier, prefix) == hashed:
            return feeds.read(feed, partial(find, line.claim.identifier))
    return None
