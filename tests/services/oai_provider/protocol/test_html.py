"""The same replies as pages for people."""

from lxml import html

from tests.support.feeds import BROWSER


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
