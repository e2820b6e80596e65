"""Answers the six verbs of OAI-PMH 2.0."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from stook_dpla.formats import to_oai_dc
from stook_oai_provider.ledger.entries import LedgerEntry
from stook_oai_provider.ledger.feed_names import path_of, title_of
from stook_oai_provider.ledger.feeds import View
from stook_oai_provider.protocol.replies import envelope, group, header, metadata, text, timestamp
from stook_oai_provider.protocol.requests import (
    TOKEN,
    ListPosition,
    ProtocolError,
    bad_token,
    check_arguments,
)
from stook_oai_provider.protocol.visits import Step
from stook_records.limits import MIB, fitting

Arguments = Mapping[str, str]

_PAGE_BYTES = 32 * MIB
_NO_RECORDS = ProtocolError("noRecordsMatch", "No record matches the request.")


@dataclass(frozen=True, slots=True)
class OaiReply:
    """A reply's XML. If it is a page of a list, `step` describes it for the log of visits."""

    xml: bytes
    step: Step | None


def answer(view: View, pairs: Sequence[tuple[str, str]], address: str) -> OaiReply:
    """The reply to a request that came to `address`."""
    public = view.hub.base_url
    base_url = public.rstrip("/") + path_of(view.name) if public else address
    arguments: Arguments = {}  # Those of an illegal request are not echoed.
    step = None
    try:
        arguments = check_arguments(pairs)
        match verb := arguments["verb"]:
            case "Identify":
                parts = _identify(view, base_url)
            case "ListRecords" | "ListIdentifiers":
                parts, step = _list(view, arguments)
            case _:
                parts = _VERBS[verb](view, arguments)
        body = [f"<{verb}>", *parts, f"</{verb}>\n"] if parts else [_error(_NO_RECORDS)]
    except ProtocolError as error:
        body = [_error(error)]
    return OaiReply(envelope(view.at.timestamp(), base_url, arguments, body), step)


def _error(error: ProtocolError) -> str:
    return text("error", str(error), {"code": error.code})


def _identify(view: View, base_url: str) -> list[str]:
    return [
        text("repositoryName", title_of(view.name, view.hub)),
        text("baseURL", base_url),
        text("protocolVersion", "2.0"),
        text("adminEmail", view.hub.admin_email),
        text("earliestDatestamp", timestamp(view.created.timestamp())),
        text("deletedRecord", "persistent"),
        text("granularity", "YYYY-MM-DDThh:mm:ssZ"),
        text("compression", "gzip"),
    ]


def _list_metadata_formats(view: View, arguments: Arguments) -> list[str]:
    formats = [each for _, each in sorted(view.contents.formats.items())]
    if "identifier" in arguments:
        line = _find(view, arguments["identifier"])
        formats = [each for each in formats if not line.is_gone_from(each.prefix)]
    if not formats:
        raise ProtocolError("noMetadataFormats", "The record has been deleted.")
    return [
        group(
            "metadataFormat",
            text("metadataPrefix", each.prefix),
            text("schema", each.schema_url),
            text("metadataNamespace", each.namespace),
        )
        for each in formats
    ]


def _list_sets(view: View, arguments: Arguments) -> list[str]:
    if TOKEN in arguments:
        raise bad_token()
    return [
        group("set", text("setSpec", spec), text("setName", view.hub.set_names.get(spec, name)))
        for spec, name in _sets(view).items()
    ]


def _get_record(view: View, arguments: Arguments) -> list[str]:
    line, prefix = _find(view, arguments["identifier"]), arguments["metadataPrefix"]
    if not line.was_served_as(prefix):
        raise ProtocolError("cannotDisseminateFormat", f"The record is not offered as {prefix}.")
    return _records(view, [line], prefix)


def _list(view: View, arguments: Arguments) -> tuple[list[str], Step]:
    place = ListPosition.of(arguments, view.name)
    selection = place.selection
    if selection.prefix not in view.contents.formats:
        offered = ", ".join(sorted(view.contents.formats))
        raise ProtocolError("cannotDisseminateFormat", f"The formats of this feed are: {offered}.")
    if selection.set:
        _sets(view)
    ahead = view.ledger.page(selection, place.after, view.hub.page_size + 1)
    lines = ahead[: view.hub.page_size]
    if arguments["verb"] == "ListRecords":
        sizes = (0 if line.deleted else line.claim.size for line in lines)
        lines = lines[: fitting(sizes, _PAGE_BYTES)]
        parts = _records(view, lines, selection.prefix)
    else:
        parts = [header(line, selection.prefix) for line in lines]
    more = len(ahead) > len(lines)
    cursor = place.cursor + len(lines)
    visit = place.visit or f"{view.at:%Y%m%d-%H%M%S-%f}-{secrets.token_hex(3)}"
    if lines and (more or place.cursor):
        size = place.size or view.ledger.count(selection)
        onward = ListPosition(selection, lines[-1].claim.identifier, cursor, size, visit)
        # The list may have changed since it was counted, and some harvesters stop at its size.
        revised = max(size, cursor + 1) if more else cursor
        counts = {"completeListSize": revised, "cursor": place.cursor}
        parts.append(text(TOKEN, onward.token(view.name) if more else "", counts))
    request = None if TOKEN in arguments else urlencode(arguments, safe=":")
    return parts, Step(visit, request, cursor, not more, view.at)


def _find(view: View, identifier: str) -> LedgerEntry:
    for line in view.ledger.find([identifier]):
        return line
    raise ProtocolError("idDoesNotExist", "This feed has no record with that identifier.")


def _sets(view: View) -> Mapping[str, str]:
    if not view.contents.sets:
        raise ProtocolError("noSetHierarchy", "This feed has no sets.")
    return view.contents.sets


def _records(view: View, lines: Sequence[LedgerEntry], prefix: str) -> list[str]:
    claims = [line.claim for line in lines if not line.is_gone_from(prefix)]
    documents = view.documents(claims, prefix)
    records = []
    for line in lines:
        xml = documents.get(line.claim.identifier)
        if xml and prefix not in line.claim.formats:
            xml = to_oai_dc(xml, line.claim.identifier)
        records.append(group("record", header(line, prefix), metadata(xml) if xml else ""))
    return records


_VERBS: dict[str, Callable[[View, Arguments], list[str]]] = {
    "ListMetadataFormats": _list_metadata_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
}
