"""Section 4: what each verb answers to a good request."""

import re

from stook_rules.xml.namespaces import NAMESPACES, OAI
from tests.support.conformance import BOOKS, MAP, MODS, TOMBSTONES, identifiers_in, texts
from tests.support.feeds import canonical, error_of, records_of


def test_get_record_serves_a_record_as_written_and_as_oai_dc(feed):
    def get(prefix):
        return records_of([feed.ask("GetRecord", identifier=MAP, metadataPrefix=prefix)])[MAP].xml

    assert get("mods") == MODS
    assert ">A map</dc:title>" in get("oai_dc")
    assert list(feed.live(prefix="mods")) == [MAP]


def test_get_record_agrees_with_the_list_on_records_and_tombstones(feed):
    listed = feed.harvest()
    for each in (BOOKS[1], TOMBSTONES[0]):
        reply = feed.ask("GetRecord", identifier=each, metadataPrefix="oai_dc")
        assert records_of([reply]) == {each: listed[each]}


def test_identify_has_each_required_element(feed):
    facts = {each.tag.removeprefix(OAI): each.text for each in feed.ask("Identify")[2]}
    assert facts.pop("repositoryName")
    assert re.fullmatch(r"\S+@(\S+\.)+\S+", facts.pop("adminEmail"))
    assert facts.pop("earliestDatestamp") <= min(e.datestamp for e in feed.harvest().values())
    assert facts == {
        "baseURL": feed.url,
        "protocolVersion": "2.0",
        "deletedRecord": "persistent",
        "granularity": "YYYY-MM-DDThh:mm:ssZ",
        "compression": "gzip",
    }


def test_identify_follows_hub_toml(story):
    assert texts(story.when_named[1], "repositoryName") == ["A & <B>"]
    assert [texts(each, "baseURL") for each in story.when_named] == [
        [f"https://example.org/oai{path}"] for path in ("", "/dev", "/subset/finished")
    ]


def test_list_identifiers_has_the_headers_of_list_records(feed):
    def headers(verb):
        return [canonical(each) for page in feed.pages(verb) for each in page.iter(f"{OAI}header")]

    assert headers("ListIdentifiers") == headers("ListRecords")
    assert not texts(next(feed.pages("ListIdentifiers")), "metadata")


def test_list_metadata_formats_of_the_feed_and_of_a_record(feed):
    def prefixes(**arguments):
        return texts(feed.ask("ListMetadataFormats", **arguments), "metadataPrefix")

    assert prefixes() == prefixes(identifier=MAP) == ["mods", "oai_dc"]
    assert prefixes(identifier=BOOKS[1]) == ["oai_dc"]
    formats = feed.ask("ListMetadataFormats")
    assert texts(formats, "metadataNamespace") == [NAMESPACES["mods"], NAMESPACES["oai_dc"]]
    assert texts(formats, "schema")[1] == "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"


def test_list_records_has_every_record_and_tombstones_keep_their_sets(feed):
    listed = feed.harvest()
    assert list(listed) == identifiers_in(feed)
    deleted = {key: each.sets for key, each in listed.items() if each.xml is None}
    assert deleted == dict.fromkeys(TOMBSTONES, ("text:books",))


def test_list_sets_has_the_sets_above_a_set_too(feed):
    reply = feed.ask("ListSets")
    assert texts(reply, "setSpec") == ["maps", "text", "text:books"]
    assert texts(reply, "setName") == ["The maps library", "text", "text:books"]


def test_an_empty_feed_has_no_sets_and_no_records(story):
    codes = [error_of(each) for each in story.when_empty]
    assert codes == ["noSetHierarchy", "noSetHierarchy", "noRecordsMatch"]
