"""The same replies as pages for people."""

from urllib.parse import urlencode

import pytest
from lxml import html

from tests.support.feeds import BROWSER
from tests.support.hubs import dc
from tests.support.names import unique_name


def page(site, address):
    return html.fromstring(site.http.get(address, headers=BROWSER).text)


def test_the_next_page_remembers_its_list(small):
    first = page(small, "/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&set=text")
    [link] = first.xpath("//a[. = 'Next page']/@href")
    second = page(small, f"/oai{link}")
    assert second.findtext(".//h1") == first.findtext(".//h1") == "Identifiers in text"
    assert "5 to 8 of 13" in second.text_content()


def test_dev_cannot_be_taken_for_prod(small):
    assert page(small, "/oai").findtext(".//strong") == "A Stook hub"
    assert page(small, "/oai/dev").findtext(".//strong") == "A Stook hub (dev)"


@pytest.fixture(scope="module")
def query(site):
    """The request for a list whose only record has markup in its title, and & in its id."""
    name = unique_name("browsed")
    site.records(name, [dc("a&b=1", "<script>alert(1)</script>")])
    site.run(name)
    return {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": name}


def test_markup_in_a_record_stays_text(site, query):
    listed = page(site, f"/oai/dev?{urlencode(query)}")
    assert "<script>alert(1)</script>" in listed.xpath("//dd/text()")


def test_a_list_links_to_each_record(site, query):
    [link] = page(site, f"/oai/dev?{urlencode(query)}").xpath("//h2/a/@href")
    assert "A record" in site.http.get(f"/oai/dev{link}", headers=BROWSER).text


def test_the_feed_its_sets_and_its_errors_have_pages(site, query):
    for verb, heading in [("", "About"), ("?verb=ListSets", query["set"]), ("?verb=x", "badVerb")]:
        assert heading in site.http.get(f"/oai/dev{verb}", headers=BROWSER).text


def test_a_java_harvester_that_accepts_html_still_gets_xml(site, query):
    java = {"Accept": "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"}
    site.dev.check(site.http.get("/oai/dev", params=query, headers=java))
