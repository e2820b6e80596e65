"""An installed 0.1.0 makes a hub of several batches, and this version takes it over."""

import json
import os
import subprocess
import sys
from contextlib import closing
from copy import deepcopy
from types import SimpleNamespace

import pytest

from stook_records import Batch, Topic, decode
from stook_rules.xml.namespaces import NAMESPACES
from tests.support.backends import ROOT
from tests.support.feeds import next_second
from tests.support.hubs import counts, dc, stylesheet
from tests.support.processes import wait_for
from tests.support.provider import Provider
from tests.support.released import (
    CHECKS,
    back_up,
    catalogue,
    change,
    moved,
    released_command,
    serving_released,
)
from tests.support.sites import serving
from tests.support.storing import as_then

pytestmark = pytest.mark.slow

KEEP = {"STOOK_KEEP_GENERATIONS": "20"}
TRANSFORM = stylesheet('<xsl:template match="dc:date[. = 1903]"/>')
TO_MODS = stylesheet(
    f'<xsl:template match="/*"><mods xmlns="{NAMESPACES["mods"]}">'
    '<note><xsl:value-of select="dc:title"/></note></mods></xsl:template>'
)
# The last two get the same published id.
LETTERS = [
    dc("a", "To the mill", source="1"),
    dc("b", None, source="2"),
    dc("c", "From the river", source="3"),
    dc("d", "A twin", source="3"),
]
SEARCHES = [
    {},
    {"q": "cafe OR twin"},
    {"q": '"river 603"'},
    {"q": "dc_title:mill NOT 1901"},
    {"where": "dc_subject=Subject 3", "missing": "dc_date"},
]
DECODE = """
import json, sys, stook_records
for line in sys.stdin:
    event = stook_records.decode(bytes.fromhex(line))
    records = event.records if isinstance(event, stook_records.Batch) else ()
    print(json.dumps([event.type, [[each.id, each.xml] for each in records]]))
"""


def add_letters(site, name):
    path = site.write(f"data/{name}.xml", f"<all>{''.join(LETTERS)}</all>")
    rules = site.rules(name, transform=TRANSFORM, **CHECKS)
    site.source(
        name,
        harvest={"kind": "xml", "path": path, "record": "dc", "id": "dc:identifier"},
        rules=rules | {"formats": {"mods": site.write("rules/mods.xsl", TO_MODS)}},
        publish={"id": "dc:source"},
    )


def searches(site, **scope):
    facets = ["@source", "dc_subject", "dc_date"]
    return [site.api.get("indexer", "search", facet=facets, **q, **scope) for q in SEARCHES]


def feeds(site, **arguments):
    return [feed.harvest(**arguments) for feed in (site.dev, site.prod)]


def answers(site):
    api, runs = site.api, list(site.api.each("harvester", "runs"))
    pages = {"maps": ("r0000", "r0001", "r0603", "r1099"), "letters": "abcd"}
    environments = [{"environment": each} for each in ("dev", "prod")]
    return {
        "feeds": [feeds(site), feeds(site, prefix="mods"), feeds(site, set="letters")],
        "searches": [searches(site, **scope) for scope in environments]
        + [searches(site, run=run["run"]) for run in runs],
        "facets": [
            [
                api.get("indexer", "fields", source="maps", **scope),
                list(api.each("indexer", "fields", "values", field="dc_title", **scope)),
            ]
            for scope in environments
        ],
        "reports": [
            [
                run,
                site.losses(run),
                site.listed("validator", run, "findings"),
                site.listed("validator", run, "fields"),
            ]
            for run in runs
        ],
        "record pages": [
            api.get("console", "sources", source, "record", record=record)
            for source, records in pages.items()
            for record in records
        ],
        "history": list(api.each("indexer", "history")),
    }


@pytest.fixture(scope="module")
def old(tmp_path_factory, new_environment):
    """What 0.1.0 stored and answered. `prod` has what that showed after each promotion."""
    folder, environment = tmp_path_factory.mktemp("released"), new_environment() | KEEP
    with closing(Provider()) as provider:
        old = SimpleNamespace(folder=folder, environment=environment, provider=provider, prod=[])
        with serving_released(folder / "hub", **environment) as site:
            add_letters(site, "letters")
            site.run("letters")
            site.promote("letters")
            catalogue(provider)
            rules = site.rules("maps", transform=TRANSFORM, **CHECKS)
            site.source("maps", harvest=provider.harvest(), rules=rules)
            for titles in ({}, {1: "Edited", 2: None, 602: None}):
                change(provider, titles)
                site.run("maps")
                site.promote("maps")
                old.prod.append([site.prod.live(), searches(site, environment="prod")])
            old.answers, old.items = answers(site), provider.items
            back_up(site, folder / "backup.stook")
        yield old


@pytest.fixture(scope="module")
def upgraded(old):
    """The hub itself, after many kills during its migration."""
    command = [sys.executable, "-m", "tests.support.migration_kills", old.folder / "hub"]
    kills = subprocess.check_output(command, cwd=ROOT, env=os.environ | old.environment, text=True)
    with serving(old.folder / "hub", **old.environment) as site:
        site.kills, site.answers = kills.splitlines(), answers(site)
        yield site


@pytest.fixture(scope="module")
def restored(old, new_environment):
    with serving(old.folder / "restored", **new_environment(), **KEEP) as site:
        outcome = site.remote("restore", old.folder / "backup.stook", "--replace")
        assert outcome.status == 0, outcome.err
        site.answers = answers(site)
        yield site


@pytest.fixture(params=["upgraded", "restored"])
def new(request, old):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize(
    "kind", ["feeds", "searches", "facets", "reports", "record pages", "history"]
)
def test_the_answers_are_those_of_0_1_0(old, new, kind):
    assert as_then(new.answers[kind], old.answers[kind]) == old.answers[kind]


def test_the_migration_was_killed_at_several_points(upgraded):
    assert len(upgraded.kills) >= 3
    assert any("alembic_version" in point for point in upgraded.kills)


def test_replays_and_runs_of_an_unchanged_source_move_nothing(new):
    def served():
        return feeds(new, set="letters"), feeds(new, set="letters", prefix="mods")

    before = served()
    next_second(new.dev)
    data = new.folder / "data" / "letters.xml"
    data.unlink(missing_ok=True)
    for topic in ("validated", "harvested"):
        replay = new.replay("letters", **{"from": topic})
        assert counts(replay) == {"published": 2, "rejected": 1, "duplicates": 1}
        assert served() == before
    add_letters(new, "letters")
    assert counts(new.run("letters", full=True)) == counts(replay)
    new.promote("letters")
    assert served() == before


def test_scenario_only_changes_move_and_rollbacks_reach_generations_of_0_1_0(old, new):
    provider = old.provider
    provider.items = deepcopy(old.items)
    dev, prod = feeds(new)
    next_second(new.dev)

    change(provider, {4: "Edited", 604: None})
    provider.requests.clear()
    incremental = new.run("maps")
    assert (incremental["published"], incremental["rejected"]) == (1075, 22)
    assert all("from" in each for each in provider.requests if "metadataPrefix" in each)
    changed = new.dev.harvest()
    assert moved(dev, changed) == {"r0004", "r0604"}

    next_second(new.dev)
    for run in (new.replay("maps"), new.run("maps", full=True)):
        assert (run["published"], run["rejected"]) == (1075, 22)
        assert not moved(changed, new.dev.harvest())
    new.promote("maps")
    assert moved(prod, new.prod.harvest()) == {"r0004", "r0604"}

    reverted = {"r0004", "r0604"}, {"r0001", "r0002", "r0602"}
    for (live, found), expected in zip(reversed(old.prod), reverted, strict=True):
        prod = new.prod.harvest()
        next_second(new.prod)
        assert new.remote("rollback", "maps").status == 0
        assert moved(prod, new.prod.harvest()) == expected
        assert new.prod.live() == live
        assert as_then(searches(new, environment="prod"), found) == found


def test_0_1_0_decodes_every_event(upgraded):
    site = upgraded
    site.use_token(site.api.post("console", "tokens", name="scripts", role="admin")["token"])
    add_letters(site, "notes")
    first, unchanged = site.run("notes"), site.run("notes")
    assert first["status"] == unchanged["status"] == "done"
    site.records("untitled", [dc("a", None)], **CHECKS)
    assert site.run("untitled")["status"] == "failed"
    for source in ("notes", "untitled"):
        deletion = site.api.delete("harvester", "sources", source)["id"]
        wait_for(
            lambda at=deletion: site.api.get("harvester", "alterations", at)["status"] == "done"
        )

    python = released_command().with_name("python")
    names = "import stook_records; print(*stook_records.Topic)"
    topics = subprocess.check_output([python, "-I", "-c", names], text=True).split()
    values = []
    with closing(site.backends().bus()) as bus:
        for topic in topics:
            with closing(bus.reader(Topic(topic))) as reader:
                values += [message.value for message in reader.catch_up()]
    lines = "".join(f"{value.hex()}\n" for value in values)
    decoded = subprocess.check_output([python, "-I", "-c", DECODE], input=lines, text=True)

    events = list(map(decode, values))
    assert list(map(json.loads, decoded.splitlines())) == [
        [e.type, [[each.id, each.xml] for each in (e.records if isinstance(e, Batch) else ())]]
        for e in events
    ]
    assert {event.type for event in events} >= {"access", "run-failed", "alteration-answered"}
    batches = [e for e in events if isinstance(e, Batch) and e.run.id == first["run"]]
    assert len(batches) >= 5
