import random
from contextlib import closing
from types import SimpleNamespace

import pytest

from stook_index.values import Generation
from stook_records import Topic
from tests.support.hubs import NEEDS_TITLE, counts, dc, schematron, stylesheet
from tests.support.names import unique_name

# What these rules make of a record shows when they last ran on it.
STAMPING = {
    "harvest_report": schematron(
        '<report id="seen" test="1"><value-of select="current-dateTime()"/></report>'
    ),
    "transform": stylesheet(
        '<xsl:template match="dc:title"><xsl:copy-of select="."/>'
        '<dc:date><xsl:value-of select="current-dateTime()"/></dc:date></xsl:template>'
    ),
}
EVERY_FATE = {
    "harvest_filter": NEEDS_TITLE,
    "transform": stylesheet(
        "<xsl:template match=\"dc:title[. = 'bad']\">"
        '<xsl:value-of select="error()"/></xsl:template>'
    ),
    "transform_filter": schematron('<assert id="date" test="dc:date">Add a date.</assert>'),
    "transform_report": schematron('<report id="odd" test="dc:title = \'odd\'">Odd.</report>'),
    "publish": {"id": "concat($source, ':', dc:relation)"},
}


def generations(site, name):
    return {each.run for each in site.backends().index().generations() if each.source == name}


def search(site, run, **query):
    return site.api.get("indexer", "search", run=run["run"], limit=1000, **query)


def stamps(site, run):
    findings = {e["id"]: e["message"] for e in site.listed("validator", run, "findings")}
    hits = search(site, run)["items"]
    return {e["harvested_id"]: (findings[e["harvested_id"]], e["fields"]["dc_date"]) for e in hits}


def everything(site, run):
    found = search(site, run, facet=["dc_title", "dc_date"])
    kinds = ("findings", "fields", "losses")
    return (
        counts(run),
        (found["items"], found["facets"], search(site, run, q="odd")["total"]),
        site.api.get("indexer", "fields", run=run["run"]),
        site.listed("indexer", run, "losses"),
        [site.listed("validator", run, kind) for kind in kinds],
        site.api.get("validator", "runs", run["run"], "rules"),
        site.output(run, found["items"][-1]["harvested_id"]),
    )


@pytest.fixture(scope="module")
def stamped(site):
    """When the rules last ran on each record, after each of four runs of one source."""
    name = unique_name("stamped")
    site.records(name, [dc("a"), dc("b"), dc("c")], **STAMPING)
    first = stamps(site, site.run(name))
    site.records(name, [dc("a"), dc("b", "New"), dc("d")], **STAMPING)
    second = stamps(site, site.run(name))
    full = stamps(site, site.run(name, full=True))
    site.records(name, [dc("a")], **STAMPING, harvest_filter=NEEDS_TITLE)
    new_rules = stamps(site, site.run(name))
    return SimpleNamespace(first=first, second=second, full=full, new_rules=new_rules)


def test_a_rerun_applies_rules_only_to_records_that_changed(stamped):
    first, second = stamped.first, stamped.second
    assert second.keys() == {"a", "b", "d"}
    assert second["a"] == first["a"]
    assert all(old != new for old, new in zip(first["b"], second["b"], strict=True))


def test_a_full_run_applies_rules_to_unchanged_records_too(stamped):
    assert all(old != new for old, new in zip(stamped.first["a"], stamped.full["a"], strict=True))


def test_changed_rules_are_applied_to_unchanged_records_too(stamped):
    assert stamped.new_rules["a"] != stamped.full["a"]


def test_a_rerun_gives_what_a_full_run_gives(site, name):
    chance = random.Random(7)

    def record(key):
        title = chance.choices(["plain", "odd", "bad", ""], [12, 3, 1, 1])[0]
        date = chance.choices(["1900", "1901", ""], [5, 5, 1])[0]
        return dc(key, title, date=date, relation=chance.randrange(1, 1500))

    records = {f"r{n}": record(f"r{n}") for n in range(0, 1200, 2)}
    for _ in range(4):  # Each rerun builds on the one before.
        for key in chance.sample(sorted(records), 30):
            del records[key]
        for key in (f"r{chance.randrange(1200)}" for _ in range(45)):
            records[key] = record(key)
        site.records(name, list(records.values()), **EVERY_FATE)
        rerun = site.run(name)
    assert counts(rerun).keys() == {"published", "rejected", "failed", "duplicates"}
    assert everything(site, rerun) == everything(site, site.run(name, full=True))


@pytest.mark.one_back_end
@pytest.mark.slow
def test_a_rerun_after_most_records_went_gives_what_a_full_run_gives(site, name):
    records = [dc(f"r{n:04}", date=1900, relation=n) for n in range(2600)]
    site.records(name, records, **EVERY_FATE)
    site.run(name)
    site.records(name, records[::100], **EVERY_FATE)  # One batch, from six earlier ones.
    rerun = site.run(name)
    assert counts(rerun) == {"published": 26}
    assert everything(site, rerun) == everything(site, site.run(name, full=True))


@pytest.fixture(scope="module")
def unchanged(site):
    """A run, two reruns of the same records in another order, and what they left.

    That is read here, before any test runs the source again.
    """
    name = unique_name("unchanged")
    records = [dc("a", date=1, relation=1), dc("b", "odd", date=1, relation=1), dc("c", "")]
    site.records(name, records, **EVERY_FATE)
    seen = SimpleNamespace(name=name, first=site.run(name), reruns=[], reports=[])
    site.records(name, records[::-1], **EVERY_FATE)
    for _ in range(2):
        seen.reruns.append(again := site.run(name))
        seen.reports.append((everything(site, again), everything(site, seen.first)))
    seen.generations = generations(site, name)
    return seen


def test_a_rerun_in_which_nothing_changed_points_to_the_first_run(unchanged):
    for again in unchanged.reruns:
        assert (again["status"], again["same_as"]) == ("done", unchanged.first["run"])


def test_a_rerun_in_which_nothing_changed_has_the_first_runs_reports(unchanged):
    for of_rerun, of_first in unchanged.reports:
        assert of_rerun == of_first


def test_a_rerun_in_which_nothing_changed_makes_no_generation(unchanged):
    assert unchanged.generations == {unchanged.first["run"]}


def test_a_rerun_in_which_nothing_changed_sends_no_batch(site, unchanged):
    again = unchanged.reruns[-1]
    with closing(site.backends().bus()) as bus, closing(bus.reader(Topic.HARVESTED)) as reader:
        sent = [each.key for each in reader.catch_up() if each.key.startswith(again["run"])]
    assert sent == [f"{again['run']}/end"]


def test_stook_run_says_that_nothing_changed_and_such_a_run_can_be_replayed(site, unchanged):
    name, first = unchanged.name, unchanged.first
    assert f"Nothing has changed since the run {first['run']}" in site.remote("run", name).out
    assert everything(site, site.replay(name, **{"from": "validated"})) == everything(site, first)


def test_a_rerun_in_which_nothing_changed_still_publishes(site, name):
    site.records(name, [dc("a")])
    first = site.run(name)
    site.remote("unpublish", name, "--env", "dev")
    site.records(name, [dc("a")], publish={"auto_promote": True})
    again = site.run(name)
    assert (again["same_as"], again["promotion"]) == (first["run"], "promoted")
    assert site.dev.harvest(set=name).keys() == site.prod.harvest(set=name).keys() != set()


@pytest.mark.one_back_end
@pytest.mark.parametrize("records", [[dc("a"), dc("b")], [dc("a"), dc("c")]])
def test_a_rerun_does_the_work_again_if_the_index_has_lost_it(hub, backends, records):
    hub.records("maps", [dc("a"), dc("b")])
    [first] = hub.stook("run", "--json").lines
    backends.index().drop(Generation("maps", first["run"]))
    hub.records("maps", records)
    [again] = hub.stook("run", "--json").lines
    assert (counts(again), again["same_as"]) == ({"published": 2}, None)
    assert hub.stook("search", "--json").lines[0]["total"] == 2


@pytest.mark.slow
def test_a_record_that_crashed_its_worker_is_tried_again_in_the_next_run(hub, monkeypatch):
    script = (
        "import os\n\ndef python_record_transformation(record):\n"
        "    if 'risky' in record.document and 'FRAGILE' in os.environ:\n"
        "        os._exit(1)\n    return record.document\n"
    )
    hub.records("maps", [dc("a"), dc("risky")], transform={"copy.py": script})
    monkeypatch.setenv("FRAGILE", "1")
    assert counts(hub.stook("run", "--json").lines[0]) == {"published": 1, "failed": 1}
    monkeypatch.delenv("FRAGILE")
    assert counts(hub.stook("run", "--json").lines[0]) == {"published": 2}
