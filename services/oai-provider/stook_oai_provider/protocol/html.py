"""Renders replies as HTML for people. Browsers are dropping XSLT, so the server does it."""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING

from lxml import etree

from stook_fields.mapping import map_fields
from stook_oai_provider.ledger.feed_names import title_of
from stook_oai_provider.ledger.feeds import View
from stook_oai_provider.protocol.requests import ListPosition
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, oai_metadata, parse, serialize

if TYPE_CHECKING:
    from jinja2 import Template


def is_person(headers: Mapping[str, str]) -> bool:
    """Accept alone does not tell: Java's HTTP client, for one, asks for HTML by default."""
    navigates = (
        headers.get("sec-fetch-mode") == "navigate" or "upgrade-insecure-requests" in headers
    )
    return navigates and "text/html" in headers.get("accept", "")


def as_page(view: View, reply: bytes) -> str:
    root = parse(reply)
    request, body = root[1], root[2]
    verb = etree.QName(body).localname
    headers = body.findall(f"{OAI}header") or body.findall(f"*/{OAI}header")
    asked = dict(request.attrib)
    if verb in ("ListRecords", "ListIdentifiers"):  # After the first page, only the token tells.
        selection = ListPosition.of(asked, view.name).selection
        asked |= {"metadataPrefix": selection.prefix, "set": selection.set or ""}
    return _template().render(
        title=title_of(view.name, view.hub) + (" (dev)" if view.name == "dev" else ""),
        verb=verb,
        asked=asked,
        body=body,
        facts=[(etree.QName(each).localname, each.text) for each in body]
        if verb == "Identify"
        else [],
        rows=[[child.text or "" for child in each] for each in body] if not headers else [],
        records=[_record(header) for header in headers],
        token=body.find(f"{OAI}resumptionToken"),
    )


def _record(header: Element) -> dict[str, object]:
    metadata = oai_metadata(next(header.iterancestors()))
    return {
        "identifier": header.findtext(f"{OAI}identifier"),
        "datestamp": header.findtext(f"{OAI}datestamp"),
        "sets": [each.text for each in header.iterfind(f"{OAI}setSpec")],
        "deleted": header.get("status"),
        "fields": {} if metadata is None else map_fields(metadata),
        "xml": None if metadata is None else serialize(metadata),
    }


@cache
def _template() -> "Template":
    from jinja2 import Environment, PackageLoader  # Few requests come from people.

    loader = PackageLoader(__package__, ".")
    return Environment(loader=loader, autoescape=True, trim_blocks=True).get_template("reply.html")
