import io
import json
import threading
from contextlib import closing, contextmanager
from zipfile import ZipFile

import pytest

from stook.backups import save
from stook.wiring.program import open_program
from stook_client.http import Api
from stook_client.transport import in_process
from stook_indexer.backups import IndexerBackups
from stook_records.errors import InvalidError, NotFoundError
from stook_rules.xml.namespaces import OAI
from stook_runtime.backups.archive import MANIFEST
from tests.support.feeds import Feed, next_second
from tests.support.hubs import NEEDS_TITLE, Hub, counts, dc, stook
from tests.support.provider import Item, Provider
from tests.support.sites import serving

PATHS = ("/oai", "/oai/dev", "/oai/subset/rivers")
SETTINGS = '[oai]\nidentifier_prefix = "oai:test:"\n[subsets.rivers]\nquery = "river"\n'
SOURCES = ["saved-feed", "saved-maps", "saved-rival"]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A hub with tombstones, a subset, a rejected record and a clash, and its backup."""
    folder = tmp_path_factory.mktemp("original")
    Hub(folder).write("hub.toml", SETTINGS)
    with closing(Provider()) as provider, serving(folder) as site:
        provider.deleted_record = "persistent"
        provider.items = [Item(key, dc(key, f"River {key}")) for key in "abc"]
        provider.items.append(Item("untitled", dc("untitled", None)))
        rules = site.rules("saved-feed", transform_filter=NEEDS_TITLE)
        site.source("saved-feed", harvest=provider.harvest(), rules=rules)
        own_ids = {"id": "dc:identifier"}
        site.records("saved-maps", [dc("saved-1", "A map"), dc("saved-2", "A river")], own_ids)
        site.records("saved-rival", [dc("saved-1", "A rival"), dc("saved-3")], own_ids)
        for source in SOURCES:
            site.run(source)
        site.promote(*SOURCES, force=True)
        site.first = site.prod.live()
        feeds(site.http, site.url)
        provider.items[:2] = [
            Item("a", None, (), provider.stamp),
            Item("b", dc("b", "Lake b"), (), provider.stamp),
        ]
        site.last = site.run("saved-feed")
        site.promote("saved-feed", force=True)
        site.provider, site.file = provider, tmp_path_factory.mktemp("backups") / "hub.stook"
        [line] = site.remote("backup", site.file, "--json").lines
        assert (line["sources"], line["whole"], line["notes"]) == (SOURCES, True, [])
        site.since = next_second(site.prod)
        site.feeds, site.state = feeds(site.http, site.url), state(site.api, site.last)
        assert all(any(not each.xml for each in feed[0].values()) for feed in site.feeds)
        yield site


def feeds(http, url):
    return [
        (feed.harvest(), feed.ask("Identify").findtext(f"*/{OAI}earliestDatestamp"))
        for feed in (Feed(url + path, http) for path in PATHS)
    ]


def state(api, run):
    paths = [("harvester", "runs"), ("indexer", "history"), ("oai-provider", "feeds")]
    paths += [("validator", "runs", run["run"], name) for name in ("losses", "findings")]
    lists = [list(api.each(*path)) for path in paths]
    assert all(lists)
    return [*lists, api.get("transformer", "runs", run["run"], "output", record="b")]


@contextmanager
def looking_at(folder):
    with open_program(folder) as program, in_process(program.app) as http:
        yield http


@pytest.mark.slow
def test_scenario_a_restored_hub_serves_the_same_feeds_and_works_on(
    original, new_environment, tmp_path
):
    Hub(tmp_path).write("hub.toml", "")
    with serving(tmp_path, **new_environment()) as site:
        assert site.prod.harvest() == {}
        restored = site.remote("restore", original.file, "--json")
        assert (restored.err, restored.lines[0]["notes"]) == ("", [])

        assert feeds(site.http, site.url) == original.feeds
        for path in PATHS:
            assert Feed(site.url + path).harvest(from_=original.since) == {}
        assert state(site.api, original.last) == original.state
        assert site.remote("restore", original.file).status == 0
        assert feeds(site.http, site.url) == original.feeds

        assert site.remote("impact", "saved-feed", "--json").lines[0]["changed"] == 0
        assert site.remote("rollback", "saved-feed").status == 0
        assert site.prod.live() == original.first
        assert len(site.prod.harvest(from_=original.since)) == 2
        assert counts(site.replay("saved-feed")) == counts(original.last)
        run = site.run("saved-feed")
        assert (bool(run["since"]), run["published"]) == (True, 2)
        assert site.dev.harvest(from_=original.since) == {}

        site.write("data/saved-maps.xml", "<all/>")
        refused = site.remote("restore", original.file)
        assert "runs or moves of saved-feed that differ" in refused.err
        assert (refused.status, site.prod.live()) == (2, original.first)
        assert (
            "differ in data/saved-maps.xml"
            in site.remote("restore", original.file, "saved-maps").err
        )

        assert site.remote("restore", original.file, "--replace").status == 0
        assert site.prod.live() == original.prod.live()
        with pytest.raises(NotFoundError, match="validator has no records"):
            site.losses(run)
        assert site.backends().index().generations() == original.backends().index().generations()
        assert "saved-1" in (tmp_path / "data/saved-maps.xml").read_text()


@pytest.mark.slow
def test_an_s3_object_that_is_no_backup_is_not_overwritten(original, s3):
    s3.create_bucket(Bucket="backups")
    s3.put_object(Bucket="backups", Key="feed.xml", Body="<records/>")
    assert "is not a backup" in original.remote("backup", "s3://backups/feed.xml").err
    assert s3.get_object(Bucket="backups", Key="feed.xml")["Body"].read() == b"<records/>"


@pytest.mark.slow
def test_scenario_sources_that_join_a_served_hub_are_stamped_as_new(original, site, name, s3):
    site.records(name, [dc("1")])
    site.run(name)
    site.promote(name)
    settings, since = (site.folder / "hub.toml").read_text(), next_second(site.prod)
    s3.create_bucket(Bucket="backups")
    address = "s3://backups/maps.stook"
    for _ in ("new", "in place of a backup"):
        assert original.remote("backup", address, "saved-maps").status == 0
    assert 'has no source "saved-feed"' in site.remote("restore", address, "saved-feed").err

    assert "stamped as new" in site.remote("restore", address).out
    assert site.prod.live(from_=since) == original.prod.live(set="saved-maps")
    assert (site.folder / "hub.toml").read_text() == settings
    assert [each.stem for each in site.folder.glob("sources/saved-*")] == ["saved-maps"]
    assert [move["source"] for move in site.api.each("indexer", "history")][:2] == [
        "saved-maps",
        name,
    ]


@pytest.mark.slow
def test_scenario_a_restore_that_is_cut_short_shows_nothing_and_can_be_repeated(
    original, tmp_path, monkeypatch
):
    def build_one(self, *arguments):
        build(self, *arguments)
        raise InvalidError("The power is cut.")

    build, folder = IndexerBackups._build, tmp_path / "new"
    command = ["restore", original.file, "saved-feed", "saved-rival", "--hub", folder]
    with monkeypatch.context() as patch:
        patch.setattr(IndexerBackups, "_build", build_one)
        assert "The restore is unfinished. Repeat it." in stook(*command).err
    with looking_at(folder) as http:
        assert {http.get(f"{path}?verb=Identify").status_code for path in PATHS} == {503}

    assert stook(*command).status == 0
    with looking_at(folder) as http:
        served = Feed("/oai", http).harvest()
        assert Api(http).get("oai-provider", "feeds", "prod")["clashes"] == []
    # Its owner stayed behind, so the rival's record takes this identifier over.
    taken = served.pop("oai:test:saved-1")
    assert ("A rival" in taken.xml, taken.datestamp >= original.since) == (True, True)
    assert served == {k: v for k, v in original.feeds[0][0].items() if v.sets != ("saved-maps",)}


@pytest.mark.slow
def test_a_source_is_not_restored_beside_itself_under_a_new_name(original, tmp_path):
    assert stook("restore", original.file, "saved-maps", "--hub", tmp_path).status == 0
    assert Hub(tmp_path).stook("source", "rename", "saved-maps", "charts").status == 0
    refused = Hub(tmp_path).stook("restore", original.file, "--replace")
    assert "saved-maps is called charts in this hub" in refused.err
    assert [each.stem for each in tmp_path.glob("sources/*")] == ["charts"]


def altered(archive, member, change):
    with ZipFile(io.BytesIO(archive)) as old, ZipFile(copy := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return copy.getvalue()


DAMAGE = {
    "cut short": (lambda whole: whole[:-100], "is damaged"),
    "zeroed": (lambda whole: whole[:-2000] + bytes(50) + whole[-1950:], "is damaged"),
    "a changed part": (
        lambda whole: altered(whole, "indexer.zip", lambda data: data + b" "),
        "checksum of indexer.zip is wrong",
    ),
    "newer": (
        lambda whole: altered(whole, MANIFEST, lambda _: json.dumps({"format": 2, "stook": "9.0"})),
        "newer Stook, 9.0",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(("damage", "complaint"), DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_or_newer_archive_changes_nothing(original, tmp_path, damage, complaint):
    (tmp_path / "bad").write_bytes(damage(original.file.read_bytes()))
    refused = stook("restore", tmp_path / "bad", "--hub", tmp_path / "new")
    assert (refused.status, complaint in refused.err) == (2, True), refused.err
    assert not (tmp_path / "new").exists()


@pytest.mark.slow
def test_a_file_that_is_no_backup_is_not_overwritten(original):
    assert "is not a backup" in original.remote("backup", original.folder / "hub.toml").err


@pytest.mark.slow
def test_an_unknown_source_gets_a_suggestion(original, tmp_path):
    assert 'Did you mean "saved-maps"' in original.remote("backup", tmp_path / "x", "saved-map").err


def test_a_source_is_not_backed_up_while_it_runs(site, name, provider, tmp_path):
    file, go_on = tmp_path / "busy.stook", threading.Event()
    provider.items = [Item("1", dc("1"))]
    provider.fault = lambda *_: go_on.wait(60) and None
    site.source(name, harvest=provider.harvest())
    run = site.start(name)
    refused = site.remote("backup", file, name)
    go_on.set()
    assert f"A run of {name} is under way" in refused.err
    assert list(tmp_path.iterdir()) == []
    site.finish(run)


def test_a_backup_is_made_again_if_a_source_moves_meanwhile(site, name, tmp_path, monkeypatch):
    file = tmp_path / "busy.stook"
    site.records(name, [dc("1")])
    site.run(name)

    def dump_and_promote(*arguments):
        dumps.append(dump(*arguments))
        if len(dumps) == 1:
            site.promote(name)
        return dumps[-1]

    dump, dumps = save._dump, []
    monkeypatch.setattr(save, "_dump", dump_and_promote)
    assert site.remote("backup", file, name).status == 0
    with ZipFile(file) as archive:
        saved = json.loads(archive.read(MANIFEST))["parts"]["indexer"]
    assert dumps[0]["indexer"].sha256 != saved == dumps[-1]["indexer"].sha256
