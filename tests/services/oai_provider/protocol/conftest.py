"""A conformance suite. The numbers in it are sections of the OAI-PMH 2.0 specification:
https://www.openarchives.org/OAI/openarchivesprotocol.html
"""

from dataclasses import dataclass

import pytest

from tests.support.conformance import BOOKS, DRAFT, MODS, TITLE, TOMBSTONES, Asking, texts
from tests.support.feeds import Feed
from tests.support.hubs import Hub, dc
from tests.support.processes import wait_for
from tests.support.sites import Site, serving

SETTINGS = """
[oai]
identifier_prefix = "oai:test:"
page_size = 4
[subsets.finished]
query = "-dc_type=Draft"
"""
PATHS = ["/oai", "/oai/dev", "/oai/subset/finished"]


@dataclass
class Story:
    """A hub, and what it answered on the way. Tests only read it."""

    site: Site
    when_named: list
    when_empty: list
    earlier_page: object


def write_books(site, identifiers):
    records = [
        dc(each.rpartition(":")[2], TITLE, type=each == DRAFT and "Draft") for each in identifiers
    ]
    site.records("books", records, {"set": "text:books", "auto_promote": True})


@pytest.fixture(scope="session")
def story(tmp_path_factory, new_environment):
    """Four pages in each feed: Dublin Core with two tombstones, and one record of MODS."""
    hub = Hub(tmp_path_factory.mktemp("protocol"))
    hub.write("hub.toml", f'name = "A & <B>"\nbase_url = "https://example.org/oai"\n{SETTINGS}')
    harvest = {"kind": "xml", "path": hub.write("map.xml", MODS), "id": "'1'"}
    hub.source("maps", harvest=harvest, publish={"auto_promote": True})
    write_books(hub, BOOKS[:6])
    with serving(hub.folder, **new_environment()) as site:
        prod, feeds = site.prod, [Feed(site.url + path) for path in PATHS]
        when_named = [each.ask("Identify") for each in feeds]
        site.write("hub.toml", SETTINGS)
        when_empty = [prod.ask("ListSets"), next(prod.pages(set="maps")), next(prod.pages())]
        for run in [site.start("books"), site.start("maps")]:
            site.finish(run)
        # A feed that never showed a record needs no tombstone for it.
        first_pages = [next(each.pages()) for each in feeds]
        write_books(site, [each for each in BOOKS if each not in TOMBSTONES])
        assert site.run("books")["promotion"] == "promoted"
        wait_for(lambda: texts(prod.ask("Identify"), "baseURL") == [prod.url])
        yield Story(site, when_named, when_empty, first_pages[0])


@pytest.fixture
def small(story):
    return story.site


@pytest.fixture(params=["POST /oai", "GET /oai/dev", "GET /oai/subset/finished"])
def feed(request, small):
    """3.1.1: a repository takes both methods. Each of a hub's feeds is a repository."""
    method, path = request.param.split()
    return Feed(small.url + path, Asking(small.http, method))
