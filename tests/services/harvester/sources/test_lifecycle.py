import tomllib
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest

from stook_harvester.hub.editor import Editor
from stook_index.sqlite import SqliteIndex
from stook_records import Topic
from stook_records.errors import NotFoundError, OutageError
from tests.support.feeds import Feed, next_second
from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.names import unique_name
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


@contextmanager
def subset_of(site, name):
    before = (site.folder / "hub.toml").read_text()
    site.write("hub.toml", f'{before}\n[subsets.{name}]\nsources = ["{name}"]\n')
    try:
        wait_for(lambda: site.http.get(f"/oai/subset/{name}?verb=Identify").is_success)
        yield Feed(f"{site.url}/oai/subset/{name}")
    finally:
        site.write("hub.toml", before)


@pytest.fixture(scope="module")
def renamed(site):
    """A promoted source that is renamed while a subset and a derived source, `copy`, name it.

    The events of its run and of the renaming are then delivered again.
    """
    name = unique_name("renamed")
    new, copy = f"{name}-z", f"{name}-copy"
    site.records(name, [dc("1"), dc("2")])
    harvest = {"kind": "sources", "sources": [name], "each": {name: {"limit": 1}}}
    site.source(copy, harvest=harvest, publish={"id": "$harvested_id"})  # A rival for one id.
    with subset_of(site, name) as subset:
        first = site.run(name)["run"]
        site.promote(name)
        site.run(copy)
        feeds = site.dev, site.prod, subset
        before = [feed.harvest(set=name) for feed in feeds]
        assert [len(each) for each in before] == [2, 2, 2]
        next_second(site.dev)

        [renaming] = site.remote("source", "rename", name, new, "--json").lines
        deliver_again(site, first, renaming["id"])
        yield SimpleNamespace(old=name, new=new, copy=copy, first=first, feeds=feeds, before=before)


def test_a_renamed_source_has_no_generation_under_its_old_name(site, renamed):
    assert generations(site, renamed.old) == {renamed.new, renamed.copy}


def test_a_renamed_source_keeps_its_runs(site, renamed):
    assert site.status(renamed.first)["source"] == renamed.new


def test_a_renamed_source_is_found_in_prod_by_its_new_name(site, renamed):
    query = f"@source={renamed.new}"
    assert site.api.get("indexer", "search", q=query, environment="prod")["total"] == 2


def test_subsets_follow_a_renamed_source(site, renamed):
    assert settings(site, "hub.toml")["subsets"][renamed.old]["sources"] == [renamed.new]


def test_derived_sources_follow_a_renamed_source(site, renamed):
    harvest = settings(site, f"sources/{renamed.copy}.toml")["harvest"]
    assert harvest["each"] == {renamed.new: {"limit": 1}}


def test_a_renamed_source_is_the_same_to_every_harvester_after_its_next_run(site, renamed):
    assert (site.replay(renamed.new)["published"], site.run(renamed.copy)["published"]) == (2, 1)
    assert [feed.harvest(set=renamed.old) for feed in renamed.feeds] == renamed.before


def test_a_source_cannot_take_the_name_of_another(site, renamed):
    assert "already" in site.remote("source", "rename", renamed.new, renamed.copy).err


def test_a_renamed_sources_old_name_cannot_be_used_again(site, renamed):
    assert "was once called" in site.remote("source", "clone", renamed.copy, renamed.old).err


def test_an_input_of_a_derived_source_cannot_be_deleted(site, renamed):
    assert f"an input of {renamed.copy}" in site.remote("source", "delete", renamed.new).err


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
    assert len(cut) == 12
    atlas, copy = hub.stook("status", "--json").lines
    assert (atlas["source"], atlas["dev"]["records"], copy["error"]) == ("atlas", 2, None)
    assert atlas["prod"] == atlas["dev"]
    [found] = hub.stook("search", "--env", "prod", "--source", "atlas", "--json").lines
    assert [hit["id"] for hit in found["items"]] == ["oai:test:maps:1", "oai:test:maps:2"]


def test_a_clone_is_not_promoted_by_itself_and_can_move_to_another_organization(site, name):
    clone = f"{name}-2"
    site.records(name, [dc("1")], {"auto_promote": True})
    site.remote("source", "clone", name, clone)
    site.remote("source", "move", clone, "A college")
    cloned = settings(site, f"sources/{clone}.toml")
    assert (cloned["organization"], cloned["publish"]) == ("A college", {"auto_promote": False})


@pytest.fixture(scope="module")
def deleted(site):
    """A promoted source with notes, which is withdrawn and deleted, and what was shown before.

    The events of its run and of the deletion are then delivered again.
    """
    name = unique_name("deleted")
    site.records(name, [dc("1"), dc("2", "")], {"auto_promote": True}, harvest_filter=NEEDS_TITLE)
    run = site.run(name)
    site.remote("source", "note", name, 'Ask for "Maps".')
    site.remote("source", "note", name, "Looks right.", "--run", run["run"])
    shown = site.remote("status", name).out
    refused = site.remote("source", "delete", name)
    site.remote("unpublish", name)
    assert site.losses(run)
    [deletion] = site.remote("source", "delete", name, "--json").lines
    deliver_again(site, run["run"], deletion["id"])
    return SimpleNamespace(name=name, run=run["run"], status_before=shown, while_in_prod=refused)


def test_the_status_shows_notes_on_a_source_and_on_its_run(deleted):
    assert deleted.status_before.startswith('Ask for "Maps".\n')
    assert "UTC: Looks right." in deleted.status_before


def test_a_source_that_is_in_prod_cannot_be_deleted(deleted):
    refused = deleted.while_in_prod
    assert (refused.status, f"stook unpublish {deleted.name}" in refused.err) == (2, True)


def test_a_deleted_source_has_no_generations(site, deleted):
    assert not generations(site, deleted.name)


def test_a_deleted_sources_records_stay_as_tombstones(site, deleted):
    assert [each.xml for each in site.dev.harvest(set=deleted.name).values()] == [None]


def test_a_deleted_sources_runs_and_reports_are_gone(site, deleted):
    report = f"/api/v1/validator/runs/{deleted.run}/losses"
    wait_for(lambda: site.http.get(report).status_code == 404)
    for path in (["sources", deleted.name], ["runs", deleted.run]):
        with pytest.raises(NotFoundError):
            site.api.get("harvester", *path)
