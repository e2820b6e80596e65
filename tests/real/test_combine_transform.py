"""Combine's sample stylesheet, unchanged, on the Wayne State records."""

import os
from pathlib import Path

import pytest
from lxml import etree
from saxonche import PySaxonProcessor

from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import serialize
from tests.support.feeds import canonical
from tests.support.hubs import counts

pytestmark = pytest.mark.one_back_end

CHECKOUT = Path(os.environ.get("STOOK_TEST_COMBINE", "absent")).resolve()
STYLESHEET = "tests/data/mods_transform.xsl"


@pytest.mark.skipif(not CHECKOUT.is_dir(), reason="STOOK_TEST_COMBINE names no checkout")
def test_the_feed_serves_what_plain_saxon_gives(site, name, shared):
    file = shared / "data/oai/wayne-state-mods-250.xml"
    processor = PySaxonProcessor(license=False)
    plain = processor.new_xslt30_processor().compile_stylesheet(
        stylesheet_file=str(CHECKOUT / STYLESHEET)
    )
    plain.set_property("!indent", "no")
    expected = []
    for record in etree.parse(file).iterfind(".//oai:metadata/*", NAMESPACES):
        source = processor.parse_xml(xml_text=serialize(record), encoding="UTF-8")
        text = plain.apply_templates_returning_string(xdm_value=source, encoding="UTF-8")
        expected.append(etree.fromstring(text.encode()))
    rules = {"repository": str(CHECKOUT), "transform": [STYLESHEET]}
    site.source(name, harvest={"kind": "xml", "path": str(file)}, rules=rules)

    assert counts(site.run(name)) == {"published": 250}
    assert all(each.findtext("mods:titleInfo/mods:title", "", NAMESPACES) for each in expected)
    served = site.dev.live(set=name, prefix="mods").values()
    assert sorted(served) == sorted(map(canonical, expected))
