import json

from stook_client.as_json import as_json
from stook_client.run_follower import RunFollower
from tests.support.hubs import dc


def test_a_run_that_cannot_start_has_a_runs_main_keys_and_stops_no_other(site, client, name):
    site.records(name, [dc("1")])
    absent = f"{name}-absent"
    follower = RunFollower(client, [absent, name], client.harvester.start_runs, print)
    ended = {source: follower.wait(source, lambda _: None) for source in follower.sources}
    assert (ended[name].status, ended[name].published) == ("done", 1)
    counts = ["harvested", "duplicates", "rejected", "failed", "published", "deleted", "warnings"]
    refusal = {"source": absent, "run": None, "status": "failed", "error": ended[absent].error}
    assert json.dumps(as_json(ended[absent])) == json.dumps(refusal | dict.fromkeys(counts, 0))
    assert absent in ended[absent].error
