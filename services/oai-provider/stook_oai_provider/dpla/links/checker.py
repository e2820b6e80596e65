"""Checks records' links and thumbnails, several hosts at a time."""

from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Future
from dataclasses import replace
from functools import lru_cache, partial

from anyio.from_thread import start_blocking_portal

from stook_client.models.oai_provider.preflight import Remark, Verdict
from stook_dpla.fields import Fields
from stook_dpla.reasons import remark
from stook_dpla.verdicts import kept
from stook_oai_provider.dpla.links.requests import LinkClient, LinkError
from stook_runtime.settings import Settings

_RECORDS_AHEAD = 200
_LINKS_REMEMBERED = 1000  # Many records share a thumbnail, such as an icon for sound.
_BROKEN = {"isShownAt": "broken-link", "preview": "broken-preview"}
_MAYBE_IMAGES = ("image/", "application/octet-stream", "binary/octet-stream")

_Checks = list[Future[Remark | None]]


def with_links_checked(
    records: Iterable[tuple[Verdict, Fields]], settings: Settings, contact: str
) -> Generator[Verdict]:
    """The verdicts in their order, with remarks on the links that DPLA would keep."""
    waiting: deque[tuple[Verdict, _Checks]] = deque()
    with start_blocking_portal() as portal:
        client = LinkClient(settings, contact)
        start = lru_cache(_LINKS_REMEMBERED)(partial(portal.start_task_soon, _check, client))
        try:
            for verdict, fields in records:
                checks = [start(field, link) for field in _BROKEN for link in kept(fields, field)]
                waiting.append((verdict, checks))
                while waiting and (len(waiting) > _RECORDS_AHEAD or _are_done(waiting[0][1])):
                    yield _completed(*waiting.popleft())
            while waiting:
                yield _completed(*waiting.popleft())
        finally:
            for check in (check for _, checks in waiting for check in checks):
                check.cancel()
            portal.call(client.pool.aclose)


def _are_done(checks: _Checks) -> bool:
    return all(check.done() for check in checks)


def _completed(verdict: Verdict, checks: _Checks) -> Verdict:
    found = filter(None, (check.result() for check in checks))
    return replace(verdict, remarks=[*verdict.remarks, *found])


async def _check(client: LinkClient, field: str, link: str) -> Remark | None:
    try:
        media_type = await client.media_type(link)
    except LinkError as error:
        reasons = {"private": "private-address", "unchecked": "unchecked-link"}
        return remark(reasons.get(error.kind, _BROKEN[field]), f"{link}: {error}")
    if field == "preview" and media_type and not media_type.startswith(_MAYBE_IMAGES):
        return remark(_BROKEN[field], f"{link}: it is {media_type}, not an image")
    return None
