from stook_rules.xml.namespaces import NAMESPACES
from tests.support.feeds import error_of, next_second
from tests.support.hubs import dc, stylesheet


def test_only_differences_are_stamped_and_removed_records_stay_as_tombstones(site, name):
    site.records(name, [dc("same"), dc("edited"), dc("removed")])
    site.run(name)
    before = site.dev.harvest(set=name)
    since = next_second(site.dev)
    site.records(name, [dc("same"), dc("edited", "New"), dc("added")])
    site.run(name)

    news = site.dev.harvest(set=name, from_=since)
    assert [key.rpartition(":")[2] for key in news] == ["added", "edited", "removed"]
    assert before | news == site.dev.harvest(set=name)
    removed = f"oai:test:{name}:removed"
    assert (news[removed].xml, news[removed].sets) == (None, (name,))
    assert error_of(site.dev.ask("ListMetadataFormats", identifier=removed)) == "noMetadataFormats"

    site.records(name, [dc("removed")])
    site.run(name)
    assert site.dev.live(set=name) == {removed: before[removed].xml}


def test_an_id_stays_with_its_first_source_until_that_lets_go(site, name):
    publish = {"id": f"'{name}:' || dc:identifier", "set": name}
    for source, title in [(f"{name}-z", "First"), (f"{name}-a", "Second")]:
        site.records(source, [dc("1", title)], publish)
        site.run(source)
        assert "First" in site.dev.live(set=name)[f"oai:test:{name}:1"]

    site.records(f"{name}-z", [dc("2")], publish)
    site.run(f"{name}-z")
    assert "Second" in site.dev.live(set=name)[f"oai:test:{name}:1"]


def test_a_record_that_leaves_a_format_is_a_tombstone_there(site, name):
    mods = f'<xsl:template match="/"><mods xmlns="{NAMESPACES["mods"]}"/></xsl:template>'
    site.records(name, [dc("1")], transform=stylesheet(mods))
    site.run(name)
    assert len(site.dev.live(set=name, prefix="mods")) == 1
    site.records(name, [dc("1")])
    site.run(name)
    [tombstone] = site.dev.harvest(set=name, prefix="mods").values()
    assert tombstone.xml is None
    assert len(site.dev.live(set=name)) == 1


def test_a_row_with_no_transform_is_served_as_oai_dc(site, name):
    path = site.write(f"{name}.csv", "Id,Title\n1,A quilt\n")
    site.source(name, harvest={"kind": "table", "path": path, "id": "Id"})
    site.run(name)
    [xml] = site.dev.live(set=name).values()
    assert ">A quilt</dc:title>" in xml


def test_a_new_prefix_counts_as_changing_every_id(hub):
    hub.records("maps", [dc("1")], {"auto_promote": True})
    hub.stook("run")
    hub.write("hub.toml", '[oai]\nidentifier_prefix = "oai:new:"')
    held = hub.stook("run")
    assert held.status == 1
    assert '"oai:test:maps:1" would become "oai:new:maps:1"' in held.out
    feeds = {each["feed"]: each["tombstones"] for each in hub.stook("feeds", "--json").lines}
    assert feeds == {"dev": 1, "prod": 0}
