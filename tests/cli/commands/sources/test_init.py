import yaml

from tests.support.hubs import Hub, stook


def test_a_hub_is_not_made_twice(tmp_path):
    assert stook("init", tmp_path).status == 0
    assert "is a hub already" in stook("init", tmp_path).err


def test_the_next_steps_lead_to_a_crosswalk(tmp_path):
    assert f"stook crosswalk NAME --save --hub {tmp_path}\n" in stook("init", tmp_path).out


def test_a_new_hub_has_no_sources(tmp_path):
    assert stook("init", tmp_path).status == 0
    assert "The hub has no sources" in Hub(tmp_path).stook("status").out


def test_a_new_hub_has_a_workflow_that_runs_its_tests(tmp_path):
    assert stook("init", tmp_path).status == 0
    workflow = yaml.safe_load((tmp_path / ".github/workflows/test.yml").read_text())
    assert any("stook test" in step.get("run", "") for step in workflow["jobs"]["test"]["steps"])
