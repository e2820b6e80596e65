"""Real providers' replies, byte for byte."""

import pytest

from tests.support.hubs import counts
from tests.support.provider import Reply

pytestmark = pytest.mark.one_back_end


@pytest.mark.parametrize(
    ("file", "records"), [("harvard-mods-10", 10), ("wayne-state-mods-250", 250)]
)
def test_a_real_page_of_records_is_harvested(site, name, provider, shared, file, records):
    page = Reply((shared / "data" / "oai" / f"{file}.xml").read_bytes())
    provider.answer = lambda _: page
    site.source(name, harvest=provider.harvest(retries=0))
    assert counts(site.run(name, limit=records)) == {"published": records}


def test_a_real_list_of_sets_is_read(site, provider, shared):
    text = (shared / "data" / "oai" / "list-sets.xml").read_text()
    answer = provider.answer
    provider.replies["ListSets"] = Reply(text)
    last_page = provider.error("noSetHierarchy")
    provider.answer = lambda asked: last_page if "resumptionToken" in asked else answer(asked)
    found = site.api.post("harvester", "probes", url=provider.url, sizes=0)
    assert len(found["sets"]) == text.count("<setSpec>") == 50
