import re
from types import SimpleNamespace
from unittest import mock

import pytest

from stook.commands.runs.run import run_sources
from stook.wiring.connect import connect as connect_client
from stook_harvester import service
from stook_harvester.harvest.batches import batches
from stook_harvester.harvest.derived import reader
from stook_index.values import Generation
from stook_records.errors import OutageError
from tests.support.derived import ANALYSIS, derive
from tests.support.hubs import NEEDS_TITLE, counts, dc, schematron, stylesheet
from tests.support.processes import wait_for
from tests.support.raw_api import connect

SHOUTS = stylesheet(
    '<xsl:template match="dc:type/text()"><xsl:value-of select="upper-case(.)"/></xsl:template>'
)


def types(site, source):
    hits = site.api.get("indexer", "search", source=source)["items"]
    return {hit["harvested_id"]: hit["fields"]["dc_type"][0] for hit in hits}


@pytest.mark.slow
def test_an_input_that_is_replaced_while_it_is_read_fails_the_run(hub, monkeypatch):
    hub.records("maps", [dc("1")])
    derive(hub, "copy", ["maps"])
    with connect_client(hub.folder, work=True) as api:

        def overtaken(*arguments):
            yield from batches(*arguments)
            hub.records("maps", [dc("2")])  # An equal harvest would replace nothing.
            run_sources(api, ["maps"], json=True)

        monkeypatch.setattr("stook_harvester.harvest.derived.reader.batches", overtaken)
        _, copy = run_sources(api, [], json=True)
    assert (copy.status, copy.published) == ("failed", 0)
    assert "maps was harvested anew while it was being read" in copy.error


@pytest.fixture(scope="module")
def family(site):
    """Two inputs, their merge, a copy of the invalid records and a sample, all run once."""
    name = "family"
    a, b, merge, rejects, sample = (f"{name}-{each}" for each in ("z", "y", "m", "r", "s"))
    by_title = {"id": f"'{name}/' || dc:title", **ANALYSIS}
    records = [dc("1", "Oak", type="map"), dc("2", "", type="map"), dc("3", "Elm", type="photo")]
    records.append(dc("4", "Elm", type="map"))  # A duplicate that the input does not publish.
    site.records(a, records, by_title, transform=SHOUTS, transform_filter=NEEDS_TITLE)
    others = [dc("1", "Oak", type="plan"), dc("2", "Ash", type="plan"), dc("3", "Yew", type="plan")]
    site.records(b, others, by_title)
    no_yew = site.rules(name, transform=stylesheet("<xsl:template match=\"/*[dc:title='Yew']\"/>"))
    derive(site, merge, [a, b], {"id": "$harvested_id"}, no_yew)
    own = {b: {"validity": "valid", "limit": 1, "duplicates": "keep"}}
    derive(site, rejects, [a, b], ANALYSIS, validity="invalid", each=own)
    derive(site, sample, [a, b], ANALYSIS, stage="harvested", query="-dc_type=photo", limit=2)
    too_early = site.run(merge)
    runs = site.remote("run", a, b, "--downstream", "--json").lines
    return SimpleNamespace(
        a=a, b=b, merge=merge, rejects=rejects, sample=sample, too_early=too_early, runs=runs
    )


OAK, ELM, ASH = (f"family/{each}" for each in ("Oak", "Elm", "Ash"))


def test_an_input_must_have_been_run(family):
    assert f"The input {family.a} has no run that is done" in family.too_early["error"]


def test_inputs_run_first_and_every_record_has_a_fate(family):
    assert [(each["source"], counts(each)) for each in family.runs] == [
        (family.a, {"published": 2, "rejected": 1, "duplicates": 1}),
        (family.b, {"published": 3}),
        (family.merge, {"published": 3, "rejected": 1, "duplicates": 1}),
        (family.rejects, {"published": 2}),
        (family.sample, {"published": 2, "duplicates": 1}),
    ]


def test_a_merge_keeps_the_record_of_the_input_listed_first(site, family):
    assert types(site, family.merge) == {OAK: "MAP", ELM: "PHOTO", ASH: "plan"}


def test_an_input_can_have_filters_of_its_own(site, family):
    assert types(site, family.rejects) == {f"{family.a}:2": "MAP", f"{family.b}:1": "plan"}


def test_a_sample_can_take_records_as_they_were_harvested(site, family):
    assert types(site, family.sample) == {OAK: "map", ASH: "plan"}


def test_only_the_merge_reaches_the_feed(site, family):
    served = {key for key in site.dev.live() if key.startswith("oai:test:family")}
    assert served == {f"oai:test:{each}" for each in (OAK, ELM, ASH)}


def test_an_analysis_source_can_be_reviewed_but_not_promoted(site, family):
    assert "dc_type" in site.remote("fields", family.sample).out
    assert "is an analysis" in site.remote("promote", family.sample).err
    rows = {line.split()[0]: line for line in site.remote("status").out.splitlines()}
    assert ("promote" in rows[family.merge], "promote" in rows[family.sample]) == (True, False)


def test_the_lineage_shows_each_inputs_filters(site, family):
    shown = site.remote("lineage", family.rejects).out
    assert f"  ← {family.b} (duplicates keep, limit 1)" in shown


RANDOM = """
import secrets

def python_record_transformation(record):
    if secrets.randbelow(2):
        return record.document.replace("A title", secrets.token_hex(8))
"""


def test_a_merge_of_a_source_with_a_random_rule_has_exactly_what_that_published(site, name):
    source, merge, rest = (f"{name}-{each}" for each in "amr")
    site.records(source, [dc(str(n)) for n in range(60)], transform={"random.py": RANDOM})
    derive(site, merge, [source])
    derive(site, rest, [source], ANALYSIS, validity="invalid")
    _, merged, others = site.remote("run", source, "--downstream", "--json").lines
    published = sorted(site.dev.live(set=source).values())
    assert 0 < len(set(published)) == len(published) < 60
    assert sorted(site.dev.live(set=merge).values()) == published
    assert (merged["warnings"], others["published"]) == (0, 60 - len(published))


def noting(step, condition="false()"):
    """A stylesheet that adds a word to `dc:type`, and fails on a record if the condition holds."""
    return stylesheet(
        f'<xsl:template match="dc:type/text()"><xsl:value-of select=". || \' {step}\'"/>'
        f'</xsl:template><xsl:template match="/*[{condition}]"><xsl:sequence select="error()"/>'
        "</xsl:template>"
    )


def add_source_that_loses_a_record_at_each_step(site, name):
    def fixes(gate):
        site.write(f"rules/{name}-{gate}.xsl", noting(gate))
        listed = f'[[fix]]\nname = "note"\nfile = "{name}-{gate}.xsl"\nalways = true\n'
        return {f"{gate}.toml": listed}

    def rejecting(key):
        return schematron(f"<assert test=\"dc:identifier != '{key}'\">No.</assert>")

    steps = ("gate1", "first", "second", "gate2", "none")
    site.records(
        name,
        [dc(step, type="came") for step in steps],
        ANALYSIS,
        harvest_fixes=fixes("fix1"),
        harvest_filter=rejecting("gate1"),
        transform={f"{e}.xsl": noting(e, f"dc:identifier = '{e}'") for e in ("first", "second")},
        transform_fixes=fixes("fix2"),
        transform_filter=rejecting("gate2"),
    )
    return {
        f"{name}:gate1": "came fix1",
        f"{name}:first": "came fix1",
        f"{name}:second": "came fix1 first",
        f"{name}:gate2": "came fix1 first second fix2",
        f"{name}:none": "came fix1 first second fix2",
    }


def test_an_invalid_record_is_taken_as_far_as_it_got(site, name):
    expected = add_source_that_loses_a_record_at_each_step(site, name)
    derive(site, f"{name}-all", [name], ANALYSIS, validity="all")
    derive(site, f"{name}-some", [name], ANALYSIS, validity="invalid", query="dc_type:first")
    site.remote("run", name, "--downstream")
    assert types(site, f"{name}-all") == expected
    assert types(site, f"{name}-some").keys() == {f"{name}:second", f"{name}:gate2"}


def test_an_input_whose_last_run_changed_nothing_or_was_a_replay_is_read_alike(site, name):
    expected = add_source_that_loses_a_record_at_each_step(site, name)
    derive(site, f"{name}-all", [name], ANALYSIS, validity="all")
    site.run(name)
    assert site.run(name)["same_as"]
    site.run(f"{name}-all")
    assert types(site, f"{name}-all") == expected
    site.replay(name, **{"from": "validated"})
    site.run(f"{name}-all", full=True)
    assert types(site, f"{name}-all") == expected


def test_a_derived_source_can_be_previewed(site, family):
    changes = {"harvest": {"kind": "sources", "sources": [family.b]}}
    preview = site.api.post("harvester", "sources", "unsaved", "previews", changes=changes)
    assert len(preview["records"]) == 3


def test_results_that_are_no_longer_stored_fail_the_run_with_advice(site, name):
    site.records(name, [dc("1")], ANALYSIS)
    derive(site, f"{name}-copy", [name], ANALYSIS)
    run = site.run(name)
    site.backends().index().drop(Generation(name, run["run"]))
    error = site.run(f"{name}-copy")["error"]
    assert re.match(f"The results of the input {name} are no longer stored.*stook replay", error)
    site.replay(name)
    assert counts(site.run(f"{name}-copy")) == {"published": 1}


@pytest.mark.slow
def test_a_run_waits_while_a_service_is_away(hub, monkeypatch):
    hub.records("maps", [dc("1")])
    derive(hub, "copy", ["maps"])
    away = mock.Mock(side_effect=OutageError("The indexer is away."))
    with connect(hub.folder, work=True) as api:

        def copy():
            return api.get("harvester", "sources", "copy")["last_run"]

        with monkeypatch.context() as patch:
            patch.setattr(reader, "stored_results", away)
            api.post("harvester", "runs")
            wait_for(lambda: "The indexer is away." in (copy()["waiting"] or ""))
        wait_for(lambda: copy()["status"] != "running")
        assert counts(copy()) == {"published": 1}


@pytest.mark.slow
def test_a_harvester_with_no_address_for_the_others_runs_the_rules_again_and_warns(
    hub, monkeypatch
):
    build = service.build
    monkeypatch.setattr(service, "build", lambda context, folder, _: build(context, folder, None))
    expected = add_source_that_loses_a_record_at_each_step(hub, "maps")
    hub.records("twins", [dc("1", type="a"), dc("2", type="b")], {"id": "'one'", **ANALYSIS})
    derive(hub, "all", ["maps", "twins"], ANALYSIS, validity="all")
    assert "set STOOK_SERVICES_URL for the harvester" in hub.stook("run").out
    [found] = hub.stook("search", "--source", "all", "--json").lines
    taken = {hit["harvested_id"]: hit["fields"]["dc_type"][0] for hit in found["items"]}
    assert taken == expected | {"one": "a"}
