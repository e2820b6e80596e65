from types import SimpleNamespace

import pytest

from tests.support.hubs import NEEDS_TITLE, dc, stylesheet
from tests.support.names import unique_name
from tests.support.promotions import publish

BY_IDENTIFIER = {"id": "dc:identifier"}


def bytes_of(site, name):
    query = {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": name}
    parts = site.http.get("/oai", params=query).text.split("<metadata>")[1:]
    return [part.partition("</metadata>")[0] for part in parts]


@pytest.fixture(scope="module")
def steps(site):
    """A source in prod loses half its records, and then has three ids changed.

    Both promotions are held. The second is then forced, and rolled back.
    """
    name = unique_name("held")
    seen = SimpleNamespace(name=name)
    records = [dc(f"{name}/{n:02}") for n in range(30)]
    publish(site, name, records, BY_IDENTIFIER, transform=stylesheet(""))
    seen.prod_before, seen.bytes_before = site.prod.harvest(set=name), bytes_of(site, name)

    seen.halved = publish(site, name, records[:15], BY_IDENTIFIER)
    renaming = stylesheet(
        """<xsl:template match="dc:identifier/text()[ends-with(., '7')]">"""
        '<xsl:value-of select="."/>x</xsl:template>'
    )
    site.records(name, records, BY_IDENTIFIER, transform=renaming)
    site.run(name)
    seen.new_ids = site.remote("promote", name)
    seen.prod_when_held = site.prod.harvest(set=name)

    seen.forced = site.remote("promote", name, "--force")
    seen.bytes_when_forced = bytes_of(site, name)
    seen.rollback = site.remote("rollback", name)
    return seen


def test_a_promotion_that_removes_half_the_records_is_held(steps):
    assert steps.halved["objection"] == "15 of the 30 records in prod (50%) would be removed."


def test_a_promotion_that_changes_ids_is_held(steps):
    name, held = steps.name, steps.new_ids
    assert held.status == 1
    assert "held: 3 added, 0 changed, 3 removed, 27 unchanged" in held.out
    assert (
        f'another id, which breaks every link to them. For one, "oai:test:{name}/07" would'
        in held.out
    )


def test_a_held_promotion_leaves_prod_alone(steps):
    assert steps.prod_when_held == steps.prod_before


def test_force_overrules_the_guard(steps):
    assert steps.forced.status == 0
    assert steps.bytes_when_forced != steps.bytes_before


def test_rolling_back_a_forced_promotion_restores_the_same_bytes(site, steps):
    assert steps.rollback.status == 0
    assert bytes_of(site, steps.name) == steps.bytes_before


def test_the_history_lists_held_forced_and_rolled_back_promotions(site, steps):
    history = site.remote("history", steps.name, "--json").lines
    assert [(each["status"], each["forced"]) for each in history] == [
        ("rolled-back", False),
        ("promoted", True),
        ("held", False),
        ("held", False),
        ("promoted", False),
    ]
    assert history[0]["run"] == history[-1]["run"]
    assert history[0]["actor"].endswith("(local)")


def test_a_removal_is_held_if_an_error_caused_it_but_not_if_a_rule_did(site, name):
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


def test_a_promotion_is_held_if_a_file_can_no_longer_be_read(site, name):
    def promote(**files):
        for file, text in files.items():
            site.write(f"data/{name}/{file}.xml", text)
        site.run(name)
        return site.promote(name)[0]

    site.source(name, harvest={"kind": "xml", "path": f"data/{name}", "id": "dc:identifier"})
    promote(a=dc("1"), b=dc("2"), always="<broken")
    assert promote(a=dc("3"))["status"] == "promoted"
    assert f"not be read. data/{name}/b.xml cannot be read" in promote(b="<broken")["objection"]


def test_scenario_a_collection_moves_between_sources_only_if_they_are_promoted_together(site, name):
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


def test_a_promotion_that_removes_much_is_held_with_its_companions(site, name):
    companion = f"{name}-2"
    site.records(name, [dc(f"r{n}") for n in range(30)])
    site.run(name)
    site.promote(name)
    site.records(name, [dc(f"r{n}") for n in range(19)])
    site.records(companion, [dc("1")])
    site.run(name)
    site.run(companion)

    held = site.promote(name, companion)
    assert [each["status"] for each in held] == ["held", "held"]
    assert held[0]["objection"] == "11 of the 30 records in prod (37%) would be removed."
    assert (len(site.prod.live(set=name)), site.prod.live(set=companion)) == (30, {})

    site.promote(name, companion, force=True)
    assert len(site.prod.live(set=name)) == 19
