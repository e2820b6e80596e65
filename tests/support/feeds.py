"""A harvester's view of a feed."""

import os
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import httpx
from lxml import etree

from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import parse

SHARED = Path(os.environ.get("STOOK_TEST_SHARED", Path(__file__).parents[3] / "shared"))
BROWSER = {"Accept": "text/html,*/*", "Sec-Fetch-Mode": "navigate"}

_HTTP = httpx.Client(timeout=120)


@cache
def _schema():
    file = SHARED / "schemas" / "OAI-PMH.xsd"
    return etree.XMLSchema(file=file) if file.exists() else None


def canonical(element):
    return etree.tostring(element, method="c14n", exclusive=True).decode()


@dataclass(frozen=True)
class Served:
    datestamp: str
    sets: tuple
    xml: str | None


class Feed:
    """Every reply is checked against the protocol's schema, where the shared folder has it."""

    def __init__(self, url, http=_HTTP):
        self.http = http
        self.url = url

    def check(self, response):
        assert response.status_code == 200, response.text
        assert response.headers["content-type"] == "text/xml; charset=utf-8"
        root = parse(response.content)
        if _schema():
            _schema().assertValid(root)
        return root

    def ask(self, verb, **arguments):
        query = {name.rstrip("_"): value for name, value in arguments.items()}
        return self.check(self.http.get(self.url, params={"verb": verb, **query}))

    def pages(self, verb="ListRecords", prefix="oai_dc", **arguments):
        page = self.ask(verb, metadataPrefix=prefix, **arguments)
        yield page
        while token := page.findtext(f"*/{OAI}resumptionToken"):
            page = self.ask(verb, resumptionToken=token)
            yield page

    def harvest(self, **arguments):
        """Records and tombstones by identifier."""
        return records_of(self.pages(**arguments))

    def live(self, **arguments):
        return {key: each.xml for key, each in self.harvest(**arguments).items() if each.xml}


def next_second(feed):
    """A responseDate that is later than every datestamp so far."""
    feed.ask("Identify")
    time.sleep(1 - time.time() % 1)
    return feed.ask("Identify").findtext(f"{OAI}responseDate")


def error_of(reply):
    error = reply.find(f"{OAI}error")
    return None if error is None else error.get("code")


def records_of(pages):
    records = {}
    for page in pages:
        assert error_of(page) in (None, "noRecordsMatch", "noSetHierarchy")
        for record in page.iterfind(f"*/{OAI}record"):
            header, metadata = record.find(f"{OAI}header"), record.find(f"{OAI}metadata/*")
            assert (metadata is None) == (header.get("status") == "deleted")
            identifier = header.findtext(f"{OAI}identifier")
            assert identifier not in records
            records[identifier] = Served(
                header.findtext(f"{OAI}datestamp"),
                tuple(spec.text for spec in header.iterfind(f"{OAI}setSpec")),
                None if metadata is None else canonical(metadata),
            )
    return records
