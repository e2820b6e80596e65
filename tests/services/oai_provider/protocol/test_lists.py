"""Selective harvesting (2.7) and flow control (3.5)."""

from datetime import datetime, timedelta

import pytest

from stook_rules.xml.namespaces import OAI
from tests.support.conformance import BOOKS, MAP, identifiers_in, texts
from tests.support.feeds import canonical, error_of

pytestmark = pytest.mark.parametrize("verb", ["ListRecords", "ListIdentifiers"])


def listed(feed, verb, **arguments):
    return [each for page in feed.pages(verb, **arguments) for each in texts(page, "identifier")]


def token_of(page):
    return page.find(f"*/{OAI}resumptionToken")


def test_from_and_until_are_inclusive_and_a_day_is_whole(feed, verb):
    stamp = feed.harvest(set="maps")[MAP].datestamp

    def found(**period):
        return listed(feed, verb, set="maps", **period) == [MAP]

    def shifted(seconds):
        return f"{datetime.fromisoformat(stamp) + timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%SZ}"

    assert found(from_=stamp, until=stamp)
    assert found(from_=stamp[:10], until=stamp[:10])
    assert not found(from_=shifted(1))
    assert not found(until=shifted(-1))


def test_a_set_takes_in_those_below_it_on_every_page(feed, verb):
    assert listed(feed, verb, set="text") == identifiers_in(feed)[:-1]
    for other in ("Text", "tex_", "books"):
        assert listed(feed, verb, set=other) == []


def test_pages_count_from_zero_and_the_last_token_is_empty(feed, verb):
    pages, size = list(feed.pages(verb)), len(identifiers_in(feed))
    assert [len(texts(page, "header")) for page in pages] == [4, 4, 4, size - 12]
    assert [dict(token_of(page).attrib) for page in pages] == [
        {"completeListSize": str(size), "cursor": cursor} for cursor in ("0", "4", "8", "12")
    ]
    assert token_of(pages[-1]).text is None
    assert token_of(next(feed.pages(verb, set="maps"))) is None


def test_a_token_gives_the_same_page_again_and_only_in_its_own_feed(small, feed, verb):
    first, second, *_ = feed.pages(verb)
    token = token_of(first).text
    assert canonical(feed.ask(verb, resumptionToken=token)[2]) == canonical(second[2])
    other = small.dev if feed.url == small.prod.url else small.prod
    assert error_of(other.ask(verb, resumptionToken=token)) == "badResumptionToken"


def test_a_token_outlives_a_change_and_the_size_of_its_list_is_revised(story, verb):
    """Some harvesters stop at completeListSize, and others check their count against it."""
    page = story.earlier_page
    seen = texts(page, "identifier")
    while token := token_of(page).text:
        assert int(token_of(page).get("completeListSize")) > len(seen)
        page = story.site.prod.ask(verb, resumptionToken=token)
        seen += texts(page, "identifier")
    assert seen == [*BOOKS, MAP]
    assert token_of(page).get("completeListSize") == str(len(seen))
