import pytest

from stook_records.errors import ConflictError
from tests.support.hubs import NEEDS_TITLE, dc, stylesheet

BY_IDENTIFIER = {"id": "dc:identifier"}


def bytes_of(site, name):
    query = {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": name}
    parts = site.http.get("/oai", params=query).text.split("<metadata>")[1:]
    return [part.partition("</metadata>")[0] for part in parts]


def publish(site, name, *arguments, **steps):
    site.records(name, *arguments, **steps)
    site.run(name)
    return site.promote(name)[0]


def test_half_the_records_lost_and_changed_ids_are_held_and_a_rollback_restores_the_bytes(
    site, name
):
    records = [dc(f"{name}/{n:02}") for n in range(30)]
    publish(site, name, records, BY_IDENTIFIER, transform=stylesheet(""))
    before, served = site.prod.harvest(set=name), bytes_of(site, name)

    halved = publish(site, name, records[:15], BY_IDENTIFIER)
    assert halved["objection"] == "15 of the 30 records in prod (50%) would be removed."
    renaming = stylesheet(
        """<xsl:template match="dc:identifier/text()[ends-with(., '7')]">"""
        '<xsl:value-of select="."/>x</xsl:template>'
    )
    site.records(name, records, BY_IDENTIFIER, transform=renaming)
    site.run(name)
    held = site.remote("promote", name)
    assert held.status == 1
    assert "held: 3 added, 0 changed, 3 removed, 27 unchanged" in held.out
    assert (
        f'another id, which breaks every link to them. For one, "oai:test:{name}/07" would'
        in held.out
    )
    assert site.prod.harvest(set=name) == before

    assert site.remote("promote", name, "--force").status == 0
    assert bytes_of(site, name) != served
    assert site.remote("rollback", name).status == 0
    assert bytes_of(site, name) == served

    history = site.remote("history", name, "--json").lines
    assert [(each["status"], each["forced"]) for each in history] == [
        ("rolled-back", False),
        ("promoted", True),
        ("held", False),
        ("held", False),
        ("promoted", False),
    ]
    assert history[0]["run"] == history[-1]["run"]
    assert history[0]["actor"].endswith("(local)")


def test_one_record_that_would_go_by_an_error_holds_and_one_that_is_rejected_does_not(site, name):
    rules = {
        "harvest_filter": NEEDS_TITLE,
        "transform": stylesheet(
            '<xsl:template match="dc:date"><xsl:value-of select="1 idiv ."/></xsl:template>'
        ),
    }
    publish(site, name, [dc("1"), dc("2"), dc("3")], **rules)
    held = publish(site, name, [dc("1"), dc("2"), dc("3", date="0")], **rules)
    assert held["objection"].startswith(
        f'1 record would be removed because of an error. For one, "oai:test:{name}:3": rules/'
    )
    fine = publish(site, name, [dc("1"), dc("2", title=""), dc("4", date="0")], **rules)
    assert (fine["status"], fine["removed"]) == ("promoted", 2)


def test_a_file_that_can_no_longer_be_read_holds(site, name):
    def promote(**files):
        for file, text in files.items():
            site.write(f"data/{name}/{file}.xml", text)
        site.run(name)
        return site.promote(name)[0]

    site.source(name, harvest={"kind": "xml", "path": f"data/{name}", "id": "dc:identifier"})
    promote(a=dc("1"), b=dc("2"), always="<broken")
    assert promote(a=dc("3"))["status"] == "promoted"
    assert f"not be read. data/{name}/b.xml cannot be read" in promote(b="<broken")["objection"]


def test_a_clash_holds_but_a_collection_moves_between_sources_promoted_together(site, name):
    old, new, settings = f"{name}-old", f"{name}-new", BY_IDENTIFIER | {"set": name}
    kept, moving = dc(f"{name}/kept"), [dc(f"{name}/{n:02}") for n in range(20)]
    publish(site, old, [kept, *moving], settings)
    before = site.prod.harvest(set=name)

    clash = publish(site, new, moving, settings)
    assert clash["objection"].startswith(
        f'{new} and {old} would both have 20 ids, such as "oai:test:{name}/00"'
    )
    assert f"{new} has 20 ids that dev serves from {old}" in site.remote("replay", new).err
    assert publish(site, old, [kept], settings)["status"] == "held"

    moves = site.promote(old, new)
    assert [(e["status"], e["moved"], e["added"], e["removed"]) for e in moves] == [
        ("promoted", 20, 0, 0)
    ] * 2
    assert site.prod.harvest(set=name) == before

    assert site.remote("rollback", old).status == site.remote("unpublish", new).status == 0
    assert site.prod.harvest(set=name) == before


def test_rollbacks_go_back_step_by_step_and_undo_a_withdrawal(site, name):
    for title in ("First", "Second"):
        publish(site, name, [dc("1", title)])
    assert site.prod.live(set=name)  # A feed that never showed a record needs no tombstone for it.
    [withdrawn] = site.remote("unpublish", name, "--json").lines
    assert (withdrawn["status"], withdrawn["removed"]) == ("unpublished", 1)
    [tombstone] = site.prod.harvest(set=name).values()
    assert (tombstone.xml, tombstone.sets) == (None, (name,))
    assert len(site.dev.live(set=name)) == 1

    assert site.remote("rollback", name, "never-there").status == 2
    for title in ("Second", "First"):
        site.remote("rollback", name)
        assert title in site.prod.live(set=name)[f"oai:test:{name}:1"]
    assert "nothing earlier" in site.remote("rollback", name).err
    site.remote("rollback", name, "--env", "dev")
    assert site.dev.live(set=name) == site.prod.live(set=name)


def test_a_joint_rollback_undoes_a_joint_promotion_that_changed_only_one_source(site, name):
    still, busy = f"{name}-still", f"{name}-busy"
    publish(site, still, [dc("1", "First")], {"set": name})
    publish(site, still, [dc("1", "Second")], {"set": name})
    publish(site, busy, [dc("1", "First")], {"set": name})
    before = site.prod.live(set=name)
    site.records(busy, [dc("1", "Second")], {"set": name})
    site.run(busy)
    for _ in range(2):  # The second changes nothing, and so is not a step to go back by.
        site.promote(still, busy)
    site.remote("rollback", still, busy)
    assert site.prod.live(set=name) == before


def test_a_preview_changes_nothing_and_only_the_reviewed_run_is_promoted(site, name):
    site.records(name, [dc("1")])
    site.run(name)
    [shown] = site.remote("promote", name, "--dry-run", "--json").lines
    assert (shown["status"], shown["examples"]["added"]) == ("ready", [f"oai:test:{name}:1"])
    site.run(name, full=True)
    with pytest.raises(ConflictError, match="another run"):
        site.api.post("indexer", "promotions", sources=[name], runs={name: shown["run"]})
    assert (site.prod.harvest(set=name), site.remote("history", name, "--json").out) == ({}, "")


def test_a_trusted_source_is_promoted_by_its_run_unless_the_guard_holds_it(site, name):
    site.records(name, [dc(f"r{n}") for n in range(20)], {"auto_promote": True})
    assert site.run(name)["promotion"] == "promoted"
    site.records(name, [dc("r1")], {"auto_promote": True})
    held = site.remote("run", name)
    assert (held.status, len(site.prod.live(set=name))) == (1, 20)
    assert "Held: 19 of the 20 records" in held.out
    assert site.remote("history", name, "--json").lines[0]["actor"] == "auto_promote"

    site.remote("unpublish", name)
    assert f"{name} has been withdrawn from prod" in site.remote("run", name).out
    assert site.prod.live(set=name) == {}
    assert site.promote(name)[0]["status"] == "promoted"
