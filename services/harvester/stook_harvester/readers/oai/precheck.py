"""Checks that a provider has what a source asks for, and chooses a full or partial harvest."""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import TypeVar

from stook_harvester.hub.harvest_config import OaiHarvest
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.readers import HarvestError, Notice
from stook_harvester.readers.oai.client import OaiClient, OaiError
from stook_harvester.readers.oai.repository import (
    datestamp_for,
    identify,
    list_formats,
    list_sets,
    reports_deletions,
)
from stook_harvester.readers.web import RetriesExhaustedError
from stook_records.oai import is_within
from stook_records.wording import did_you_mean
from stook_rules.xml.namespaces import OAI

Answer = TypeVar("Answer")

# Providers stamp local time as UTC, and index a record hours after they stamped it.
_OVERLAP = timedelta(days=1)


def prepare(
    client: OaiClient, config: OaiHarvest, previous: Bookmark | None, file: str
) -> Generator[Notice, None, Bookmark]:
    """The bookmark to start at. `previous` is the last harvest's, if this one may build on it."""
    identity = yield from _if_possible(identify, client, "Identify failed, so the harvest was full")
    if config.sets or config.exclude_sets:
        offered = yield from _if_possible(list_sets, client, "The sets could not be checked")
        if offered is not None:
            yield from _check_sets(client, config, list(offered), file)
    now = datetime.now(UTC)
    if not (identity and reports_deletions(identity)):
        return Bookmark(full_at=now)
    fresh = now - timedelta(days=config.full_every_days)
    if previous and previous.as_of and previous.full_at and previous.full_at > fresh:
        since = datestamp_for(identity, previous.as_of - _OVERLAP)
        return Bookmark(since, identity.time, previous.full_at, previous.names_sets)
    return Bookmark(as_of=identity.time, full_at=now)


def unknown_format(client: OaiClient, prefix: str, file: str) -> HarvestError:
    advice = ""
    with suppress(HarvestError):
        offered = [each.prefix for each in list_formats(client)]
        advice = f" Its formats are: {', '.join(offered)}."
        advice = ("" if prefix in offered else did_you_mean(prefix, offered)) or advice
    return HarvestError(f'{file}: {client.url} will not give these records as "{prefix}".{advice}')


def _if_possible(
    ask: Callable[[OaiClient], Answer], client: OaiClient, otherwise: str
) -> Generator[Notice, None, Answer | None]:
    """Turn a failure into a warning: many providers break a verb that a harvest can do without."""
    try:
        return ask(client)
    except HarvestError as error:
        if isinstance(error, RetriesExhaustedError) and not error.answered:
            raise
        yield Notice(f"{otherwise}: {error}")
    return None


def _check_sets(
    client: OaiClient, config: OaiHarvest, offered: list[str], file: str
) -> Iterator[Notice]:
    for spec in (*config.sets, *config.exclude_sets):
        if any(is_within(each, spec) for each in offered) or _works(client, config, spec):
            continue
        advice = did_you_mean(spec, offered) or f" To see its sets: stook probe {client.url}"
        problem = f'{file}: the set "{spec}" is not offered by {client.url}.{advice}'
        # An excluded set that is gone does no harm, but a misspelt one would let its records be
        # published.
        if spec in config.sets or spec.casefold() in map(str.casefold, offered):
            raise HarvestError(problem)
        yield Notice(problem)


def _works(client: OaiClient, config: OaiHarvest, spec: str) -> bool:
    """Some providers leave sets out of ListSets, and yet have records in them."""
    try:
        reply = client.ask(
            "ListIdentifiers", {"metadataPrefix": config.metadata_prefix, "set": spec}
        )
    except OaiError:
        return False
    return any(is_within((e.text or "").strip(), spec) for e in reply.root.iter(f"{OAI}setSpec"))
