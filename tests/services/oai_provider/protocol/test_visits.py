from types import SimpleNamespace

import pytest

from stook_rules.xml.namespaces import OAI
from tests.support.hubs import dc
from tests.support.names import unique_name


@pytest.fixture(scope="module")
def visits(site):
    """Two harvests of 1,001 records, and their log. The first stops after one page."""
    name = unique_name("visited")
    seen = SimpleNamespace(name=name)
    site.records(name, [dc(f"r{n}") for n in range(1001)])
    site.run(name)
    seen.first_page = next(site.dev.pages(set=name))
    seen.pages = list(site.dev.pages("ListIdentifiers", set=name))
    seen.whole, seen.partial = site.remote(
        "visits", "--feed", "dev", "--limit", "2", "--json"
    ).lines
    return seen


def test_a_page_holds_a_thousand_records_by_default(visits):
    assert len(visits.first_page.findall(f"*/{OAI}record")) == 1000
    assert [len(page.findall(f"*/{OAI}header")) for page in visits.pages] == [1000, 1]


def test_the_log_says_whether_a_harvester_reached_the_end(visits):
    assert (visits.whole["records"], visits.whole["complete"]) == (1001, True)
    assert (visits.partial["records"], visits.partial["complete"]) == (1000, False)


def test_the_log_says_who_asked_for_what(visits):
    assert (visits.whole["address"], visits.whole["agent"][:12]) == ("127.0.0.1", "python-httpx")
    assert visits.whole["request"].endswith(f"set={visits.name}")


def test_for_an_unknown_feed_the_nearest_is_suggested(site):
    mistyped = site.remote("visits", "--feed", "prd")
    assert (mistyped.status, 'Did you mean "prod"?' in mistyped.err) == (2, True)
