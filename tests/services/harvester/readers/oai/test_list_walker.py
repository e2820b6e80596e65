import re

import pytest

from tests.support.hubs import counts
from tests.support.provider import Reply, items, once_each

pytestmark = pytest.mark.one_back_end


def test_an_expired_token_starts_the_list_again_without_doubling_a_record(harvest, provider):
    def expire(_):
        del provider.items[0]
        return provider.error("badResumptionToken", 400)

    run = harvest(once_each((20, expire)))
    assert counts(run) == {"published": 24}
    assert "read again from its start" in run["said"]


def ends(provider, ending, size):
    """The page after the twentieth record is an ending, and the list claims to have `size`."""

    def fault(asked, _):
        start = asked["start"]
        if start < 20:
            return provider.page(asked, provider.items[start : start + 10], start + 10, size)
        return provider.page(asked, [], None) if ending == "empty" else provider.error(ending)

    return fault


@pytest.mark.parametrize("ending", ["empty", "noRecordsMatch"])
def test_an_odd_ending_keeps_the_records_if_up_to_5_per_cent_are_missing(harvest, provider, ending):
    run = harvest(ends(provider, ending, 21))
    assert counts(run) == {"published": 20}
    assert "has 21 records, but sent 20" in run["said"]


@pytest.mark.parametrize("ending", ["empty", "noRecordsMatch"])
def test_an_odd_ending_fails_the_run_if_over_5_per_cent_are_missing(harvest, provider, ending):
    run = harvest(ends(provider, ending, 22))
    assert run["status"] == "failed"
    assert re.search("incomplete.* has 22 records, but sent 20 and then an", run["error"])


def test_a_blank_token_ends_the_list_and_a_shortfall_is_then_a_warning(harvest):
    run = harvest(
        lambda asked, reply: asked["start"] == 20 and reply.replacing('"25"><', '"99">\n  <')
    )
    assert counts(run) == {"published": 25}
    assert "has 99 records, but sent 25" in run["said"]


@pytest.mark.parametrize("step", [0, 1], ids=["same token", "new tokens"])
def test_the_same_page_for_ever_fails_as_incomplete(harvest, provider, step):
    run = harvest(lambda asked, _: provider.page(asked, provider.items[:9], asked["start"] + step))
    assert run["status"] == "failed"
    assert re.search("incomplete.*go in a circle", run["error"])


def test_later_pages_that_forget_the_set_are_warned_of(harvest, provider):
    provider.items = [*items(12, "a"), *items(3, "b", prefix="x")]
    run = harvest(
        lambda asked, _: asked["start"] and provider.page(asked, provider.items[9:], None),
        sets=["a"],
    )
    assert counts(run) == {"published": 15, "duplicates": 1}
    assert "may forget the set on later pages" in run["said"]


def crash_on_r13(_, reply):
    return "<dc:identifier>r13<" in reply.body and Reply("Fatal error", 500)


def test_a_page_that_always_fails_suggests_harvesting_one_by_one(harvest):
    assert "`one_by_one = true`" in harvest(crash_on_r13, retries=0)["error"]


def test_a_record_that_breaks_its_page_is_the_only_loss_one_by_one(harvest, site):
    run = harvest(crash_on_r13, retries=0, one_by_one=True)
    assert counts(run) == {"published": 24, "failed": 1}
    assert [(each["id"], each["cause"]) for each in site.losses(run)] == [("r13", "not-sent")]
