import pytest

from stook_rules.xml.namespaces import NAMESPACES
from tests.libs.rules.markup import schema, xsd
from tests.support.hubs import counts, dc

pytestmark = pytest.mark.one_back_end

PHASED = schema(
    '<phase id="intake"><active pattern="now"/></phase>'
    '<pattern id="now"><rule context="/*"><assert id="title" test="*:title"/></rule></pattern>'
    '<pattern id="later"><rule context="/*"><assert id="rights" test="*:rights"/></rule></pattern>',
    'queryBinding="xslt3"',
)
ROOT = xsd(
    f'<xs:import namespace="{NAMESPACES["dc"]}" schemaLocation="dc.xsd"/><xs:element name="dc"/>',
    f'targetNamespace="{NAMESPACES["oai_dc"]}"',
)
DATE = xsd('<xs:element name="date" type="xs:gYear"/>', f'targetNamespace="{NAMESPACES["dc"]}"')
SCRIPT = 'def test_id(record, test_message="No x."):\n    return record.record_id != "x"'
QUERY = '[[rule]]\nid = "draft"\nmust_not_match = "dc_title:draft"\nmessage = "A draft."'


def test_one_source_can_use_schematron_with_a_phase_xsd_python_and_field_queries(site, name):
    files = {"a.sch": PHASED, "a.xsd": ROOT, "a.py": SCRIPT, "a.toml": QUERY, "dc.xsd": DATE}
    sch, root, script, query, _ = (site.write(f"{name}/{k}", text) for k, text in files.items())
    records = [dc("1", date="1900"), dc("2", ""), dc("3", date="soon"), dc("x"), dc("5", "Draft")]
    data = site.write(f"{name}/data.xml", f"<all>{''.join(records)}</all>")
    harvest = {"kind": "xml", "path": data, "record": "dc", "id": "dc:identifier"}
    rules = {"harvest_filter": [sch, root], "transform_filter": [script, query]}
    site.source(name, harvest=harvest, rules={**rules, "phases": {sch: "intake"}})

    run = site.run(name)

    assert counts(run) == {"published": 1, "rejected": 4}
    causes = {loss["id"]: loss["cause"] for loss in site.losses(run)}
    assert causes == {"2": "title", "3": "xsd-value", "x": "test_id", "5": "draft"}
