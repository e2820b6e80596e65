"""Real records come out of their envelopes as parsing would give them, to the byte."""

import pytest

from stook_harvester.harvest.envelopes import as_rules_see
from stook_harvester.readers import Found
from stook_rules.xml.parsing import oai_metadata, parse, serialize
from tests.support.checkouts import checkout
from tests.support.readers import harvest_xml


def check_envelopes(path):
    facts = harvest_xml(path.parent, path, record="record").facts
    enveloped = [each for each in facts if isinstance(each, Found) and each.enveloped]
    for each in enveloped:
        expected = serialize(oai_metadata(parse(each.xml)))
        assert as_rules_see(each.id, each.xml, unwrap=True).xml == expected, each.origin
    return len(enveloped)


def test_wayne_states_mods(shared):
    assert check_envelopes(shared / "data" / "oai" / "wayne-state-mods-250.xml") == 250


@pytest.mark.slow
def test_tennessees_samples():
    folder = checkout("STOOK_TEST_DLTN_XSLT", "DigitalLibraryofTennessee/DLTN_XSLT")
    assert check_envelopes(folder / "Sample_Data") > 20_000
