"""250 real MODS records, through to the feed and back out with Sickle."""

import pytest
from lxml import etree
from sickle import Sickle

from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import serialize
from tests.support.feeds import canonical
from tests.support.hubs import counts
from tests.support.provider import Item


@pytest.mark.parametrize("kind", ["oai", "xml"])
def test_sickle_harvests_all_of_them_back(site, name, provider, shared, kind):
    file = shared / "data" / "oai" / "wayne-state-mods-250.xml"
    originals = {
        record.findtext(f"{OAI}header/{OAI}identifier"): record.find(f"{OAI}metadata/*")
        for record in etree.parse(file).iter(f"{OAI}record")
    }
    provider.items = [Item(key, serialize(mods)) for key, mods in originals.items()]
    provider.page_size, provider.prefix = 100, "mods"
    from_file = {"kind": "xml", "path": str(file), "record": "record"}
    site.source(
        name, harvest=provider.harvest(metadata_prefix="mods") if kind == "oai" else from_file
    )

    assert counts(site.run(name)) == {"published": 250}
    site.promote(name)

    expected = {f"oai:test:{name}:{key}": canonical(mods) for key, mods in originals.items()}
    assert site.prod.live(prefix="mods", set=name) == expected
    for prefix in ("mods", "oai_dc"):
        records = list(Sickle(site.prod.url).ListRecords(metadataPrefix=prefix, set=name))
        assert sorted(record.header.identifier for record in records) == sorted(expected)
        assert all(record.metadata["title"] for record in records)
    assert len(site.prod.live(set=name)) == 250
