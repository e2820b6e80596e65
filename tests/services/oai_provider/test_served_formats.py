from types import SimpleNamespace

import pytest

from stook_rules.xml.namespaces import NAMESPACES
from tests.support.feeds import error_of
from tests.support.hubs import counts, dc, stylesheet
from tests.support.names import unique_name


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


@pytest.fixture(scope="module")
def own_format(site):
    """What the feed served while a hub's own stylesheet made MODS, and after it was removed.

    The stylesheet makes MODS of the first record, gives nothing for the second, and fails on the
    third.
    """
    name = unique_name("own-format")
    to_mods = stylesheet(
        f'<xsl:template match="/*"><xsl:if test="dc:date"><mods xmlns="{NAMESPACES["mods"]}">'
        '<note><xsl:value-of select="12 idiv dc:date"/></note></mods></xsl:if></xsl:template>'
    )
    records = "".join([dc("1", date="4"), dc("2"), dc("3", date="0")])
    harvest = {"kind": "xml", "path": site.write(f"{name}.xml", f"<all>{records}</all>")}
    harvest |= {"record": "dc", "id": "dc:identifier"}
    rules = {"formats": {"mods": site.write(f"{name}.xsl", to_mods)}}
    site.source(name, harvest=harvest, rules=rules)
    seen = SimpleNamespace(name=name, run=site.run(name))
    seen.mods, seen.oai_dc = site.dev.live(set=name, prefix="mods"), site.dev.live(set=name)
    seen.second = site.dev.ask("GetRecord", identifier=f"oai:test:{name}:2", metadataPrefix="mods")

    site.source(name, harvest=harvest)
    site.run(name)
    seen.mods_when_removed = site.dev.harvest(set=name, prefix="mods")
    return seen


def test_a_hubs_own_stylesheet_makes_a_further_format(own_format):
    [(identifier, mods)] = own_format.mods.items()
    assert "<note>3</note>" in mods
    assert "<dc:date" in own_format.oai_dc[identifier]


def test_an_error_in_a_formats_stylesheet_fails_the_record(site, own_format):
    name, run = own_format.name, own_format.run
    assert counts(run) == {"published": 2, "failed": 1}
    assert site.losses(run)[0]["reason"].startswith(f"As mods: {name}.xsl, line 3")


def test_a_record_for_which_the_stylesheet_gives_nothing_is_not_in_that_format(own_format):
    assert error_of(own_format.second) == "cannotDisseminateFormat"


def test_a_format_that_is_removed_leaves_tombstones(own_format):
    [identifier] = own_format.mods
    assert own_format.mods_when_removed[identifier].xml is None
