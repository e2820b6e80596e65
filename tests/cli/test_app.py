import pytest

from tests.support.hubs import dc, stook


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
