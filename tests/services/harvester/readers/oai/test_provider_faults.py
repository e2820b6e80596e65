"""Each way in which providers are known to misbehave, and how the run must end."""

import re
import time
from dataclasses import replace

import pytest

from stook_rules.xml.namespaces import NAMESPACES
from tests.support.hubs import DC, counts, dc
from tests.support.provider import Item, Reply, items

pytestmark = pytest.mark.one_back_end


@pytest.fixture
def harvest(site, name, provider):
    provider.items = items(25)

    def run(fault=None, **keys):
        provider.fault = fault or provider.fault
        site.source(name, harvest=provider.harvest(**keys))
        run = site.run(name)
        said = (f"{each['record']}: {each['message']}" for each in site.warnings(run))
        return run | {"said": "\n".join(said)}

    return run


def once_each(*faults):
    """A fault for each of the first requests for some page."""
    waiting = list(faults)

    def fault(asked, reply):
        if waiting and asked["start"] == waiting[0][0]:
            return waiting.pop(0)[1](reply)
        return None

    fault.waiting = waiting
    return fault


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
def test_an_odd_ending_keeps_the_records_unless_over_5_per_cent_are_missing(
    harvest, provider, ending
):
    run = harvest(ends(provider, ending, 21))
    assert counts(run) == {"published": 20}
    assert "has 21 records, but sent 20" in run["said"]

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


def test_values_are_encoded_once_and_the_base_url_keeps_its_query(harvest, provider):
    spec = "a&b=c+d %41/é#?"
    provider.items = [*items(15, spec), *items(2, "other", prefix="x")]
    run = harvest(url=f"{provider.url}?site=a%2Fb&verb=Identify", sets=[spec])
    assert (counts(run), run["said"]) == ({"published": 15}, "")
    assert all(path.startswith("/oai?site=a%2Fb&verb=") for path, _ in provider.visits)


def test_text_outside_the_root_is_trimmed_with_one_warning(harvest):
    notice = "\n\n<br />\n<b>Notice</b>: Undefined index in <b>oai.php</b>\n"
    run = harvest(lambda _, reply: Reply(notice + reply.body + notice))
    assert counts(run) == {"published": 25}
    assert run["said"].count("PHP notices") == 1


def test_a_spoilt_record_is_mended_and_named_and_its_neighbours_are_kept(harvest, provider, site):
    spoilt = {
        "control": ("Be\x07ll&#1;s", "Bells", "U+0001, U+0007"),
        "legacy": ("Caf\udce9", "Café", "Windows-1252"),
        "cut": ("Café \udcc3", "Café \ufffd", "replaced by \ufffd"),
        "entity": ("R&D &eacute;", "R&amp;D é", "A bare &"),
        "prefix": ('<a xlink:href="x"/>', 'xlink:href="x"', "xlink"),
        "own": ("<my:a/>", "<my:a", "my"),
    }
    titles = {key: each[0] for key, each in spoilt.items()} | {"sound": "Ünïcode"}
    titles |= {"hopeless": "<open>", "deep": "<a>" * 300 + "</a>" * 300}
    provider.items[3:3] = [Item(key, dc(key, "@").replace("@", t)) for key, t in titles.items()]
    run = harvest(lambda _, reply: reply.replacing("<", "<"), namespaces={"my": "urn:mine"})

    assert counts(run) == {"published": 32, "failed": 2}
    assert {each["id"]: each["cause"] for each in site.losses(run)} == {
        "hopeless": "not-well-formed",
        "deep": "too-deep",
    }
    warnings = dict(line.split(": ", 1) for line in run["said"].splitlines())
    assert warnings.keys() == spoilt.keys()
    for key, (_, mended, warning) in spoilt.items():
        assert warning in warnings[key]
        assert mended in site.output(run, key)
    assert ">Ünïcode<" in site.output(run, "sound")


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


def test_a_record_that_breaks_its_page_is_the_only_loss_one_by_one(harvest, site):
    def crash(_, reply):
        return "<dc:identifier>r13<" in reply.body and Reply("Fatal error", 500)

    assert "`one_by_one = true`" in harvest(crash, retries=0)["error"]
    run = harvest(retries=0, one_by_one=True)
    assert counts(run) == {"published": 24, "failed": 1}
    assert [(each["id"], each["cause"]) for each in site.losses(run)] == [("r13", "not-sent")]


def test_an_unknown_set_or_format_gets_the_nearest(harvest, provider, name):
    provider.items = items(2, "maps")
    assert harvest(sets=["Maps"])["error"] == (
        f'sources/{name}.toml: the set "Maps" is not offered by {provider.url}. '
        'Did you mean "maps"?'
    )
    assert 'Did you mean "oai_dc"?' in harvest(metadata_prefix="oai-dc")["error"]
    run = harvest(exclude_sets=["theses"])
    assert counts(run) == {"published": 2}
    assert 'the set "theses" is not offered' in run["said"]


def test_a_namespace_of_the_envelope_stays_with_the_record(harvest, site):
    oai = f'xmlns="{NAMESPACES["oai"]}"'
    run = harvest(lambda _, r: Reply(r.body.replace(f" {DC}", "").replace(oai, f"{oai} {DC}")))
    assert f'xmlns:dc="{NAMESPACES["dc"]}"' in site.output(run, "r00")


def test_headers_are_read_leniently_and_only_the_unusable_record_fails(harvest, provider, site):
    odd = [replace(each, datestamp="0000-00-00 00:00") for each in items(2)]
    provider.items = [*odd, Item("\n padded\n", dc("p")), Item("bare", ""), Item("", dc("x"))]
    provider.replies["Identify"] = Reply("Fatal error", 404)
    run = harvest()
    assert counts(run) == {"published": 3, "failed": 2}
    assert sorted(each["cause"] for each in site.losses(run)) == ["no-id", "no-metadata"]
    assert site.output(run, "padded")


def test_later_pages_that_forget_the_set_are_warned_of(harvest, provider):
    provider.items = [*items(12, "a"), *items(3, "b", prefix="x")]
    run = harvest(
        lambda asked, _: asked["start"] and provider.page(asked, provider.items[9:], None),
        sets=["a"],
    )
    assert counts(run) == {"published": 15, "duplicates": 1}
    assert "may forget the set on later pages" in run["said"]
