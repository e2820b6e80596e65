from contextlib import closing

import pytest

from stook_records.errors import InvalidError
from stook_records.topics import STAGES
from tests.support.hubs import NEEDS_TITLE, counts, dc, schematron, stylesheet

RECORDS = [dc(f"r{n}", title=n % 100 and "T", date=n % 250 and "1900") for n in range(520)]
RULES = {
    "harvest_filter": NEEDS_TITLE,
    "transform": stylesheet(""),
    "transform_filter": schematron('<assert id="date" test="dc:date">Add a date.</assert>'),
}


def topics_crossed(site, run):
    def has_a_batch(topic):
        with closing(bus.reader(topic)) as reader:
            return any(each.key == f"{run['run']}/0" for each in reader.catch_up())

    with closing(site.backends().bus()) as bus:
        return set(filter(has_a_batch, STAGES))


def reports(site, run):
    output = site.api.get("transformer", "runs", run["run"], "output", record="r1")
    kinds = ("losses", "findings", "fields")
    return counts(run), output, [site.listed("validator", run, kind) for kind in kinds]


def test_a_replay_from_any_topic_skips_the_stages_before_it_and_reports_the_same(site, name):
    site.records(name, RECORDS, **RULES)
    first = site.run(name)
    expected, feed = reports(site, first), site.dev.harvest(set=name)
    assert counts(first) == {"published": 513, "rejected": 7}

    for skipped, start in [(2, "transformed"), (1, "filtered"), (3, "validated"), (0, "harvested")]:
        replay = site.replay(name, **{"from": start})
        assert replay["run"] != first["run"]
        assert topics_crossed(site, replay) == set(STAGES[skipped:])
        assert (reports(site, replay), replay["warnings"]) == (expected, 0)
    assert site.dev.harvest(set=name) == feed


@pytest.mark.parametrize(
    ("change", "allowed", "refused"),
    [
        ({"harvest_report": NEEDS_TITLE}, "harvested", "filtered"),
        ({"transform": stylesheet('<xsl:template match="dc:title"/>')}, "filtered", "validated"),
        ({"publish": {"set": "elsewhere"}}, "filtered", "transformed"),
        ({"transform_filter": NEEDS_TITLE}, "transformed", "validated"),
    ],
)
def test_a_stage_whose_rules_changed_is_not_skipped(site, name, change, allowed, refused):
    site.records(name, RECORDS[:3], **RULES)
    site.run(name)
    site.records(name, RECORDS[:3], **RULES | change)
    with pytest.raises(InvalidError, match=f"cannot be skipped. Replay with --from {allowed}"):
        site.replay(name, **{"from": refused})
    assert site.replay(name, **{"from": allowed})["status"] == "done"


def test_a_replay_falls_back_on_the_stored_harvest_once_the_topic_has_expired(hub, monkeypatch):
    monkeypatch.setenv("STOOK_RETENTION_DAYS", "0.000001")
    hub.records("maps", RECORDS[:3], **RULES)
    hub.stook("run")
    replay = hub.stook("replay", "maps", "--from", "transformed")
    assert "3 harvested = 2 published + 1 rejected" in replay.out
    assert "stook.transformed no longer has the last run" in replay.out
