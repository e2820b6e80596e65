import signal
import subprocess

import pytest

from tests.support.feeds import Feed
from tests.support.hubs import Hub, counts, stook
from tests.support.processes import answers, free_port, running, wait_for


@pytest.mark.slow
def test_scenario_the_demo_is_built_run_promoted_and_served(tmp_path):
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


@pytest.mark.slow
def test_the_demos_records_are_complete_and_a_second_demo_changes_none(tmp_path):
    assert stook("demo", "--no-serve", "--hub", tmp_path).status == 0
    hub = Hub(tmp_path)

    def without(field):
        [found] = hub.stook("search", "--missing", field, "--json").lines
        return [each["harvested_id"] for each in found["items"]]

    assert without("dc_date") == without("dc_type") == []
    assert without("dc_preview") == ["hf-007", "oai:library.example.edu:117"]
    for source in ["archives", "library", "museum"]:
        [preflight] = hub.stook("preflight", source, "--json").lines
        assert preflight["rejected"] == 0
        assert [each for each in preflight["reasons"] if "preview" in each["reason"]] == []

    again = stook("demo", "--no-serve", "--hub", tmp_path)
    assert again.out.count("0 added, 0 changed, 0 removed") == 3
