from contextlib import closing

import pytest

from tests.support.hubs import counts, dc
from tests.support.names import unique_name
from tests.support.provider import Item, Provider, Reply, items

pytestmark = pytest.mark.one_back_end


# By id: a malformed title, the title after its repair, and words of the warning.
MALFORMED = {
    "control": ("Be\x07ll&#1;s", "Bells", "U+0001, U+0007"),
    "legacy": ("Caf\udce9", "Café", "Windows-1252"),
    "cut": ("Café \udcc3", "Café \ufffd", "replaced by \ufffd"),
    "entity": ("R&D &eacute;", "R&amp;D é", "A bare &"),
    "prefix": ('<a xlink:href="x"/>', 'xlink:href="x"', "xlink"),
    "own": ("<my:a/>", "<my:a", "my"),
}


@pytest.fixture(scope="module")
def run(site):
    """A run of a page on which the malformed records stand among sound ones."""
    name = unique_name("malformed")
    titles = {key: each[0] for key, each in MALFORMED.items()} | {"sound": "Ünïcode"}
    titles |= {"hopeless": "<open>", "deep": "<a>" * 300 + "</a>" * 300}
    with closing(Provider()) as provider:
        provider.items = items(25)
        provider.items[3:3] = [Item(key, dc(key, "@").replace("@", t)) for key, t in titles.items()]
        provider.fault = lambda _, reply: reply.replacing("<", "<")  # Sends surrogates as bytes.
        site.source(name, harvest=provider.harvest(namespaces={"my": "urn:mine"}))
        return site.run(name)


@pytest.fixture(scope="module")
def warnings(site, run):
    return {each["record"]: each["message"] for each in site.warnings(run)}


@pytest.mark.parametrize("key", MALFORMED)
def test_a_malformed_record_is_repaired_with_a_warning(site, run, warnings, key):
    _, repaired, warning = MALFORMED[key]
    assert warning in warnings[key]
    assert repaired in site.output(run, key)


def test_only_repaired_records_are_warned_of(warnings):
    assert warnings.keys() == MALFORMED.keys()


def test_a_record_that_cannot_be_repaired_fails_alone(site, run):
    assert counts(run) == {"published": 32, "failed": 2}
    assert {each["id"]: each["cause"] for each in site.losses(run)} == {
        "hopeless": "not-well-formed",
        "deep": "too-deep",
    }


def test_a_sound_record_on_the_same_page_is_unchanged(site, run):
    assert ">Ünïcode<" in site.output(run, "sound")


def test_text_outside_the_root_is_trimmed_with_one_warning(harvest):
    notice = "\n\n<br />\n<b>Notice</b>: Undefined index in <b>oai.php</b>\n"
    run = harvest(lambda _, reply: Reply(notice + reply.body + notice))
    assert counts(run) == {"published": 25}
    assert run["said"].count("PHP notices") == 1
