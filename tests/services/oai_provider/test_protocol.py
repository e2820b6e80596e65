"""OAI-PMH 2.0, verb by verb."""

from datetime import datetime, timedelta

import httpx
import pytest

from stook_rules.namespaces import NAMESPACES, OAI
from tests.support.feeds import error_of, records_of
from tests.support.hubs import dc
from tests.support.processes import wait_for
from tests.support.sites import serving

MODS = (
    f'<m:mods xmlns:m="{NAMESPACES["mods"]}"><m:titleInfo><m:title>A map</m:title></m:titleInfo>'
    "<m:extension><local>no namespace</local></m:extension></m:mods>"
)
LIST = "verb=ListRecords&metadataPrefix=oai_dc"


@pytest.fixture(scope="module")
def small(tmp_path_factory, new_environment):
    """1,001 records of Dublin Core and one of MODS in dev, and nothing in prod."""
    with serving(tmp_path_factory.mktemp("protocol"), **new_environment()) as site:
        site.records("books", [dc(f"a&b +{n:04}") for n in range(1001)], {"set": "text:books"})
        harvest = {"kind": "xml", "path": site.write("map.xml", MODS), "id": "'1'"}
        site.source("maps", harvest=harvest)
        site.run("books")
        site.run("maps")
        yield site


def texts(reply, name):
    return [element.text for element in reply.iter(f"{OAI}{name}")]


def test_identify_follows_hub_toml(small):
    assert texts(small.dev.ask("Identify"), "baseURL") == [small.dev.url]
    settings = (small.folder / "hub.toml").read_text()
    small.write("hub.toml", f'name = "A & <B>"\nbase_url = "https://example.org/oai"\n{settings}')
    wait_for(lambda: texts(small.dev.ask("Identify"), "repositoryName") == ["A & <B>"])
    assert texts(small.prod.ask("Identify"), "baseURL") == ["https://example.org/oai"]
    assert texts(small.dev.ask("Identify"), "baseURL") == ["https://example.org/oai/dev"]
    small.write("hub.toml", settings)


def test_formats_of_the_feed_and_of_a_record(small):
    def prefixes(**arguments):
        return texts(small.dev.ask("ListMetadataFormats", **arguments), "metadataPrefix")

    assert prefixes() == prefixes(identifier="oai:test:maps:1") == ["mods", "oai_dc"]
    assert prefixes(identifier="oai:test:books:a&b +0001") == ["oai_dc"]


def test_a_record_is_served_as_written_and_as_oai_dc(small):
    def get(prefix):
        reply = small.dev.ask("GetRecord", identifier="oai:test:maps:1", metadataPrefix=prefix)
        return records_of([reply])["oai:test:maps:1"].xml

    assert get("mods") == MODS
    assert ">A map</dc:title>" in get("oai_dc")
    assert list(small.dev.live(prefix="mods")) == ["oai:test:maps:1"]


def test_sets_are_a_hierarchy(small):
    assert texts(small.dev.ask("ListSets"), "setSpec") == ["maps", "text", "text:books"]
    assert len(small.dev.live(set="text")) == 1001
    assert (
        small.dev.live(set="Text")
        == small.dev.live(set="tex_")
        == small.dev.live(set="books")
        == {}
    )


@pytest.mark.parametrize("verb", ["ListRecords", "ListIdentifiers"])
def test_a_page_holds_a_thousand_and_the_last_token_is_empty(small, verb):
    pages = list(small.dev.pages(verb))
    assert [len(texts(page, "header")) for page in pages] == [1000, 2]
    first, last = (page.find(f"*/{OAI}resumptionToken") for page in pages)
    assert dict(last.attrib) == {"completeListSize": "1002", "cursor": "1000"}
    assert last.text is None
    again = small.dev.ask(verb, resumptionToken=first.text)
    assert texts(again, "identifier") == texts(pages[1], "identifier")
    assert error_of(small.prod.ask(verb, resumptionToken=first.text)) == "badResumptionToken"


def test_from_and_until_are_inclusive_and_a_day_is_whole(small):
    stamp = small.dev.harvest(set="maps")["oai:test:maps:1"].datestamp

    def found(**period):
        return bool(small.dev.harvest(set="maps", **period))

    def shifted(seconds):
        return f"{datetime.fromisoformat(stamp) + timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%SZ}"

    assert found(from_=stamp, until=stamp)
    assert found(from_=stamp[:10], until=stamp[:10])
    assert not found(from_=shifted(1))
    assert not found(until=shifted(-1))
    assert texts(small.dev.ask("Identify"), "earliestDatestamp")[0] <= stamp


def test_post_works_like_get_and_replies_are_gzipped_on_request(small):
    form = {"verb": "ListRecords", "metadataPrefix": "mods"}
    posted = httpx.post(small.dev.url, data=form, headers={"Accept-Encoding": "gzip"})
    assert posted.headers["content-encoding"] == "gzip"
    assert records_of([small.dev.check(posted)]) == small.dev.harvest(prefix="mods")
    plain = httpx.get(small.dev.url, params=form, headers={"Accept-Encoding": "identity"})
    assert "content-encoding" not in plain.headers


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=identify", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=maps", "badArgument"),
        ("verb=Identify&%01%3C=1", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=ListRecords&metadataPrefix=", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=%00", "badArgument"),
        (f"{LIST}&metadataPrefix=oai_dc", "badArgument"),
        (f"{LIST}&resumptionToken=x", "badArgument"),
        (f"{LIST}&set=a%20b", "badArgument"),
        (f"{LIST}&from=2020-02-30", "badArgument"),
        (f"{LIST}&from=2020-01-01T00:00:00", "badArgument"),
        (f"{LIST}&from=2020-01-01&until=2021-01-01T00:00:00Z", "badArgument"),
        (f"{LIST}&from=2021-01-01&until=2020-01-01", "badArgument"),
        ("verb=ListRecords&resumptionToken=%C3%A9%22", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListIdentifiers&metadataPrefix=marc21", "cannotDisseminateFormat"),
        ("verb=GetRecord&identifier=oai:test:maps:1&metadataPrefix=x", "cannotDisseminateFormat"),
        ("verb=GetRecord&identifier=nothing&metadataPrefix=oai_dc", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=%25zz%5B%22", "idDoesNotExist"),
        (f"{LIST}&set=nothing", "noRecordsMatch"),
        (f"{LIST}&until=0001-01-01", "noRecordsMatch"),
    ],
)
def test_errors(small, query, code):
    reply = small.dev.check(small.http.get(f"/oai/dev?{query}"))
    assert error_of(reply) == code
    echoed = reply.find(f"{OAI}request").attrib
    assert bool(echoed) == (code not in ("badVerb", "badArgument"))


def test_an_empty_feed(small):
    assert error_of(small.prod.ask("ListSets")) == "noSetHierarchy"
    assert error_of(next(small.prod.pages(set="maps"))) == "noSetHierarchy"
    assert error_of(next(small.prod.pages())) == "noRecordsMatch"
