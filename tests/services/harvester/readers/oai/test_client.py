import time

import pytest

from tests.support.hubs import counts
from tests.support.provider import Reply, items, once_each

pytestmark = pytest.mark.one_back_end


def test_passing_faults_are_retried_and_retry_after_is_obeyed(harvest, provider):
    provider.page_size, times = 4, []
    fault = once_each(
        (0, lambda _: times.append(time.monotonic()) or Reply("", 503, {"Retry-After": "1"})),
        (0, lambda _: times.append(time.monotonic())),
        (4, lambda _: Reply("Slow down", 429)),
        (8, lambda reply: Reply(reply.body, cut=300)),
        (12, lambda reply: Reply(reply.body[:900])),
        (16, lambda _: time.sleep(2)),
        (20, lambda _: Reply("<html>Oops</html>", 500)),
    )
    run = harvest(fault, timeout=1)
    assert (counts(run), fault.waiting) == ({"published": 25}, [])
    assert times[1] - times[0] >= 1


def test_values_are_encoded_once_and_the_base_url_keeps_its_query(harvest, provider):
    spec = "a&b=c+d %41/é#?"
    provider.items = [*items(15, spec), *items(2, "other", prefix="x")]
    run = harvest(url=f"{provider.url}?site=a%2Fb&verb=Identify", sets=[spec])
    assert (counts(run), run["said"]) == ({"published": 15}, "")
    assert all(path.startswith("/oai?site=a%2Fb&verb=") for path, _ in provider.visits)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (Reply("<!DOCTYPE html><title>Are you human?</title>"), "blocks harvesters"),
        (Reply("<html>Denied</html>", 403), "so it blocks us"),
        (Reply("", 503, {"Retry-After": "7200"}), "come back in 2.0 hours"),
        (Reply("", 302, {"Location": "/oai?verb=ListRecords"}), "redirects to nowhere"),
    ],
)
def test_a_source_that_turns_us_away_is_never_taken_for_empty(harvest, reply, message):
    run = harvest(lambda *_: reply)
    assert run["status"] == "failed"
    assert message in run["error"]


def test_an_error_with_a_4xx_status_is_read_from_the_body(harvest, provider):
    provider.items = [*items(2, "a"), *items(1, "b", prefix="x")]
    empty = provider.error("noRecordsMatch", 404)
    run = harvest(lambda asked, _: asked["set"] == "b" and empty, sets=["a", "b"])
    assert counts(run) == {"published": 2}
    assert 'no oai_dc records in the set "b"' in run["said"]
