"""The six verbs of OAI-PMH 2.0."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from stook_oai_provider.crosswalks import to_oai_dc
from stook_oai_provider.entries import Line
from stook_oai_provider.feeds import View
from stook_oai_provider.replies import envelope, group, header, metadata, text, timestamp
from stook_oai_provider.requests import TOKEN, Place, ProtocolError, bad_token, check_arguments
from stook_records.limits import MIB, fitting

Arguments = Mapping[str, str]

_PAGE_BYTES = 32 * MIB


def answer(view: View, pairs: Sequence[tuple[str, str]], address: str) -> str:
    """The reply to a request that came to `address`."""
    base_url = address
    if view.hub.base_url:
        base_url = view.hub.base_url.rstrip("/") + ("" if view.name == "prod" else f"/{view.name}")
    arguments: Arguments = {}  # Those of an illegal request are not echoed.
    try:
        arguments = check_arguments(pairs)
        verb = arguments["verb"]
        parts = _identify(view, base_url) if verb == "Identify" else _VERBS[verb](view, arguments)
        body = group(verb, *parts)
    except ProtocolError as error:
        body = text("error", str(error), {"code": error.code})
    return envelope(view.at.timestamp(), base_url, arguments, body)


def _identify(view: View, base_url: str) -> list[str]:
    return [
        text("repositoryName", view.hub.name),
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
    return [group("set", text("setSpec", spec), text("setName", spec)) for spec in _sets(view)]


def _get_record(view: View, arguments: Arguments) -> list[str]:
    line, prefix = _find(view, arguments["identifier"]), arguments["metadataPrefix"]
    if not line.was_served_as(prefix):
        raise ProtocolError("cannotDisseminateFormat", f"The record is not offered as {prefix}.")
    return _records(view, [line], prefix)


def _list(view: View, arguments: Arguments) -> list[str]:
    place = Place.of(arguments, view.name)
    selection = place.selection
    if selection.prefix not in view.contents.formats:
        offered = ", ".join(sorted(view.contents.formats))
        raise ProtocolError("cannotDisseminateFormat", f"The formats of this feed are: {offered}.")
    if selection.set:
        _sets(view)
    ahead = view.ledger.page(selection, place.after, view.hub.page_size + 1)
    if not ahead:
        raise ProtocolError("noRecordsMatch", "No record matches the request.")
    lines = ahead[: view.hub.page_size]
    if arguments["verb"] == "ListRecords":
        sizes = (0 if line.deleted else line.claim.size for line in lines)
        lines = lines[: fitting(sizes, _PAGE_BYTES)]
        parts = _records(view, lines, selection.prefix)
    else:
        parts = [header(line, selection.prefix) for line in lines]
    more = len(ahead) > len(lines)
    if more or place.cursor:
        size = place.size or view.ledger.count(selection)
        cursor = place.cursor + len(lines)
        onward = replace(place, after=lines[-1].claim.identifier, cursor=cursor, size=size)
        counts = {"completeListSize": max(size, cursor), "cursor": place.cursor}
        parts.append(text(TOKEN, onward.token(view.name) if more else "", counts))
    return parts


def _find(view: View, identifier: str) -> Line:
    for line in view.ledger.find([identifier]):
        return line
    raise ProtocolError("idDoesNotExist", "This feed has no record with that identifier.")


def _sets(view: View) -> Sequence[str]:
    if not view.contents.sets:
        raise ProtocolError("noSetHierarchy", "This feed has no sets.")
    return view.contents.sets


def _records(view: View, lines: Sequence[Line], prefix: str) -> list[str]:
    documents = view.documents([line.claim for line in lines if not line.is_gone_from(prefix)])
    records = []
    for line in lines:
        xml = documents.get(line.claim.identifier)
        if xml and line.claim.prefix != prefix:
            xml = to_oai_dc(xml, line.claim.identifier)
        records.append(group("record", header(line, prefix), metadata(xml) if xml else ""))
    return records


_VERBS: dict[str, Callable[[View, Arguments], list[str]]] = {
    "ListMetadataFormats": _list_metadata_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
    "ListIdentifiers": _list,
    "ListRecords": _list,
}
