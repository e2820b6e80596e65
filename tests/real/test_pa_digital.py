"""PA Digital's fixtures through its unchanged rules, against plain Saxon and lxml's Schematron."""

import os
from pathlib import Path

import pytest
from lxml import etree, isoschematron
from saxonche import PySaxonProcessor

from stook_rules.xml.parsing import serialize
from tests.support.feeds import canonical
from tests.support.hubs import counts

CHECKOUT = Path(os.environ.get("STOOK_TEST_AGGREGATOR_MDX", "absent")).resolve()
PAIRS = sorted(
    {file.stem for file in CHECKOUT.glob("fixtures/*.xml")}
    & {file.stem for file in CHECKOUT.glob("transforms/*.xsl")}
)
REQUIRED = "validations/padigital_reqd_fields.sch"
THUMBNAIL = "validations/padigital_missing_thumbnailURL.sch"

pytestmark = pytest.mark.skipif(not PAIRS, reason="STOOK_TEST_AGGREGATOR_MDX names no checkout")


def plain_saxon(stylesheet, record):
    processor = PySaxonProcessor(license=False)
    source = processor.parse_xml(xml_text=serialize(record), encoding="UTF-8")
    executable = processor.new_xslt30_processor().compile_stylesheet(
        stylesheet_file=str(stylesheet)
    )
    executable.set_global_context_item(xdm_item=source)
    text = executable.apply_templates_returning_string(xdm_value=source, encoding="UTF-8")
    return etree.fromstring(text.encode(), etree.XMLParser(remove_blank_text=True))


def passes(schema, element):
    checker = isoschematron.Schematron(etree.parse(CHECKOUT / schema))
    return checker.validate(etree.fromstring(serialize(element)))


def test_at_least_forty_stylesheets_have_a_fixture():
    assert len(PAIRS) >= 40


@pytest.mark.parametrize("pair", PAIRS)
def test_the_feed_serves_what_plain_saxon_gives(site, name, pair):
    fixture = CHECKOUT / "fixtures" / f"{pair}.xml"
    [record] = etree.parse(fixture).iter("{*}record")
    expected = plain_saxon(CHECKOUT / "transforms" / f"{pair}.xsl", record)
    ingest = "ingest_csv_reqd_fields" if pair.startswith("csv") else "ingest_oai_validation"
    ingest = f"validations/{ingest}.sch"
    harvest = {"kind": "xml", "path": str(fixture), "record": "record", "keep_header": True}
    rules = {
        "repository": str(CHECKOUT),
        "harvest_filter": [ingest],
        "transform": [f"transforms/{pair}.xsl"],
        "transform_filter": [REQUIRED],
        "transform_report": [THUMBNAIL],
    }
    site.source(name, harvest=harvest, rules=rules)

    assert passes(ingest, record)
    assert passes(REQUIRED, expected)
    assert counts(site.run(name)) == {"published": 1}
    assert list(site.dev.live(set=name).values()) == [canonical(expected)]
