import csv
import io
import signal
import subprocess

import pytest

from tests.support.feeds import Feed
from tests.support.hubs import NEEDS_TITLE, Hub, counts, dc, stook, stylesheet
from tests.support.processes import answers, free_port, running, wait_for


def rows(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


@pytest.mark.slow
def test_the_demo_is_built_run_promoted_and_served(tmp_path):
    port = free_port()
    with running("demo", "--port", port, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as demo:
        feed = Feed(f"http://127.0.0.1:{port}/oai")
        wait_for(lambda: answers(feed.url, demo))
        assert len(feed.live()) == 36

        beside = Hub(tmp_path / "stook-demo").stook("run", "--json")
        assert {run["source"]: counts(run) for run in beside.lines} == {
            "archives": {"published": 9, "rejected": 3},
            "library": {"published": 16, "rejected": 4, "deleted": 1},
            "museum": {"published": 11, "rejected": 3, "duplicates": 1},
        }
        demo.send_signal(signal.SIGTERM)
        assert demo.wait(20) == 0
        said = demo.stdout.read()
    assert "20 harvested = 16 published + 4 rejected + 0 failed + 0 duplicates" in said
    assert "1 rejected (no-title): The record has no title." in said


def test_a_rule_that_rejects_at_both_gates_is_shown_with_each(hub):
    untitling = stylesheet('<xsl:template match="dc:title"/>')
    rules = {"harvest_filter": NEEDS_TITLE, "transform": untitling, "transform_filter": NEEDS_TITLE}
    hub.records("maps", [dc("1", title=""), dc("2"), dc("3")], **rules)

    said = hub.stook("run").out

    assert "1 rejected (title, in harvest_filter): Add a title." in said
    assert "2 rejected (title, in transform_filter): Add a title." in said


def test_from_a_new_hub_to_a_promotion(tmp_path):
    assert stook("init", tmp_path).status == 0
    assert "is a hub already" in stook("init", tmp_path).err
    hub = Hub(tmp_path)
    assert "The hub has no sources" in hub.stook("status").out
    hub.records("maps", [dc("1", "River"), dc("=1+1", title="")], harvest_filter=NEEDS_TITLE)

    run = hub.stook("run")
    assert run.status == 0
    assert "1 rejected (title): Add a title." in run.out
    assert f"stook promote maps --hub {tmp_path}" in run.out
    assert hub.stook("status").out.split()[-4:] == ["1", "-", "promote", "-"]

    [rejected] = rows(hub.stook("report", "maps", "--kind", "rejected").out)
    assert (rejected["id"], rejected["reason"]) == ("'=1+1", "Add a title.")
    hub.stook("report", "maps", "--kind", "findings", "--output", tmp_path / "findings.csv")
    assert rows((tmp_path / "findings.csv").read_text())[0]["location"] == "/oai_dc:dc"
    assert hub.stook("report", "maps", "--kind", "fields", "--json").lines[0]["records"] == 2

    assert hub.stook("promote", "maps", "--json").lines[0]["added"] == 1
    assert "maps    1             River" in hub.stook("search", "river", "--env", "prod").out

    (tmp_path / "data" / "maps.xml").unlink()
    hub.source("maps", harvest={"kind": "xml", "path": "data/maps.xml"})
    assert counts(hub.stook("replay", "maps", "--json").lines[0]) == {"published": 2}
    assert [r["published"] for r in hub.stook("status", "maps", "--json").lines] == [2, 1]
    hub.stook("unpublish", "maps", "--env", "dev")
    assert hub.stook("status").out.split()[-4:] == ["-", "1", "run", "-"]


@pytest.mark.slow
def test_exit_statuses_and_one_bad_source_does_not_stop_the_rest(hub):
    hub.records("good", [dc(f"r{n}") for n in range(20)])
    hub.records("refused", [dc("1", title="")], harvest_filter=NEEDS_TITLE)
    assert hub.stook("run").status == 1
    hub.stook("promote", "good")

    hub.records("good", [dc("r1")])
    hub.write("sources/broken.toml", "[harvest")
    outcome = hub.stook("run", "broken", "good", "--json")
    assert outcome.status == 2
    assert [line["status"] for line in outcome.lines] == ["failed", "done"]
    assert outcome.err.startswith("sources/broken.toml, line 1: ")

    held = hub.stook("promote", "good")
    assert held.status == 1
    assert "19 of the 20 records in prod" in held.out
    assert hub.stook("promote", "good", "--force").status == 0


@pytest.mark.parametrize("command", ["run", "replay", "status", "report"])
def test_an_unknown_source_gets_a_suggestion(hub, command):
    hub.records("maps", [dc("1")])
    outcome = hub.stook(command, "Map")
    assert outcome.status == 2
    assert 'Did you mean "maps"?' in outcome.err


def test_a_folder_that_is_no_hub_is_left_alone(tmp_path):
    outcome = stook("run", "--hub", tmp_path)
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert "stook init" in outcome.err


def test_a_bad_setting_is_named(hub, monkeypatch):
    monkeypatch.setenv("STOOK_WORKERS", "many")
    outcome = hub.stook("status")
    assert outcome.status == 2
    assert outcome.err.startswith("STOOK_WORKERS: ")


def test_serve_refuses_other_addresses_until_a_token_exists(hub):
    outcome = hub.stook("serve", "--host", "0.0.0.0", "--port", "0")
    assert outcome.status == 2
    assert "needs a user or a token first" in outcome.err
