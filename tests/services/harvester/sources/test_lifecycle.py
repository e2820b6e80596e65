import tomllib
from contextlib import closing

import pytest

from stook_harvester.hub.editor import Editor
from stook_index.sqlite import SqliteIndex
from stook_records import Topic
from stook_records.errors import NotFoundError, OutageError
from tests.support.feeds import Feed, next_second
from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.processes import wait_for


def settings(site, path):
    return tomllib.loads((site.folder / path).read_text())


def deliver_again(site, *keys):
    """As after a reset of the indexer's consumer groups."""
    with closing(site.backends().bus()) as bus:
        for topic in (Topic.VALIDATED, Topic.RUNS):
            with closing(bus.reader(topic)) as reader:
                old = [each for each in reader.catch_up() if each.key.startswith(keys)]
            for message in old:
                bus.send(topic, message.key, message.value)
        wait_for(lambda: not bus.lag("indexer.validated", Topic.VALIDATED))
        wait_for(lambda: not bus.lag("indexer.runs", Topic.RUNS))


def generations(site, name):
    return {each.source for each in site.backends().index().generations() if name in each.source}


@pytest.fixture
def subset(site, name):
    before = (site.folder / "hub.toml").read_text()
    site.write("hub.toml", f'{before}\n[subsets.{name}]\nsources = ["{name}"]\n')
    wait_for(lambda: site.http.get(f"/oai/subset/{name}?verb=Identify").is_success)
    yield Feed(f"{site.url}/oai/subset/{name}")
    site.write("hub.toml", before)


def test_a_renamed_source_is_the_same_to_every_harvester(site, name, subset):
    new, copy = f"{name}-z", f"{name}-copy"
    site.records(name, [dc("1"), dc("2")])
    harvest = {"kind": "sources", "sources": [name], "each": {name: {"limit": 1}}}
    site.source(copy, harvest=harvest, publish={"id": "$harvested_id"})  # A rival for one id.
    first = site.run(name)["run"]
    site.promote(name)
    site.run(copy)
    feeds = site.dev, site.prod, subset
    before = [feed.harvest(set=name) for feed in feeds]
    assert [len(each) for each in before] == [2, 2, 2]
    next_second(site.dev)

    assert "already" in site.remote("source", "rename", name, copy).err
    [renaming] = site.remote("source", "rename", name, new, "--json").lines
    deliver_again(site, first, renaming["id"])
    assert generations(site, name) == {new, copy}
    assert site.status(first)["source"] == new
    assert site.api.get("indexer", "search", q=f"@source={new}", environment="prod")["total"] == 2
    assert settings(site, "hub.toml")["subsets"][name]["sources"] == [new]
    assert settings(site, f"sources/{copy}.toml")["harvest"]["each"] == {new: {"limit": 1}}
    assert (site.replay(new)["published"], site.run(copy)["published"]) == (2, 1)
    assert [feed.harvest(set=name) for feed in feeds] == before
    assert "was once called" in site.remote("source", "clone", copy, name).err
    assert f"an input of {copy}" in site.remote("source", "delete", new).err


@pytest.mark.slow
def test_a_renaming_that_is_cut_short_after_each_write_goes_on(hub, monkeypatch):
    hub.records("maps", [dc("1"), dc("2")], {"auto_promote": True})
    hub.source("copy", harvest={"kind": "sources", "sources": "maps"})
    hub.stook("run", "maps")
    cut = set()

    def cut_once(owner, method):
        whole = getattr(owner, method)

        def write(self, target, *rest):
            result = whole(self, target, *rest)
            if (method, target) not in cut:
                cut.add((method, target))
                raise OutageError("Cut short.")
            return result

        monkeypatch.setattr(owner, method, write)

    monkeypatch.setattr("stook_runtime.process.retry._LONGEST_WAIT_SECONDS", 0)
    for method in ("create", "add", "commit", "point", "drop"):
        cut_once(SqliteIndex, method)
    for method in ("write", "delete"):
        cut_once(Editor, method)
    assert hub.stook("source", "rename", "maps", "atlas").status == 0
    assert len(cut) == 11
    atlas, copy = hub.stook("status", "--json").lines
    assert (atlas["source"], atlas["dev"]["records"], copy["error"]) == ("atlas", 2, None)
    assert atlas["prod"] == atlas["dev"]
    [found] = hub.stook("search", "--env", "prod", "--source", "atlas", "--json").lines
    assert [hit["id"] for hit in found["items"]] == ["oai:test:maps:1", "oai:test:maps:2"]


def test_a_source_is_cloned_moved_annotated_and_deleted(site, name):
    clone = f"{name}-2"
    site.records(name, [dc("1"), dc("2", "")], {"auto_promote": True}, harvest_filter=NEEDS_TITLE)
    run = site.run(name)
    site.remote("source", "note", name, 'Ask for "Maps".')
    site.remote("source", "note", name, "Looks right.", "--run", run["run"])
    shown = site.remote("status", name).out
    assert shown.startswith('Ask for "Maps".\n')
    assert "UTC: Looks right." in shown
    site.remote("source", "clone", name, clone)
    site.remote("source", "move", clone, "A college")
    cloned = settings(site, f"sources/{clone}.toml")
    assert (cloned["organization"], cloned["publish"]) == ("A college", {"auto_promote": False})

    refused = site.remote("source", "delete", name)
    assert (refused.status, f"stook unpublish {name}" in refused.err) == (2, True)
    site.remote("unpublish", name)
    assert site.losses(run)
    [deletion] = site.remote("source", "delete", name, "--json").lines
    deliver_again(site, run["run"], deletion["id"])
    assert not generations(site, name)
    assert [each.xml for each in site.dev.harvest(set=name).values()] == [None]
    report = f"/api/v1/validator/runs/{run['run']}/losses"
    wait_for(lambda: site.http.get(report).status_code == 404)
    for path in (["sources", name], ["runs", run["run"]]):
        with pytest.raises(NotFoundError):
            site.api.get("harvester", *path)
