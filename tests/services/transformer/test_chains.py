import json
import re

import pytest

from stook_records.errors import InvalidError
from tests.support.hubs import counts, dc, stylesheet

pytestmark = pytest.mark.one_back_end

STYLESHEET = stylesheet(
    '<xsl:param name="owner"/><xsl:template match="dc:rights/text()">'
    '<xsl:value-of select="$owner"/></xsl:template>'
)
HISTORY = [{"op": "core/text-transform", "columnName": "dc_rights", "expression": "value.trim()"}]
SCRIPT = """
def python_record_transformation(record):
    record.xml.find("dc:rights", record.nsmap).text += "!"
    return None if record.record_id == "oai:x:2" else record.xml
"""
IDS = """
def transform_identifier(record):
    title = record.xml.findtext("dc:title", namespaces=record.nsmap)
    return {"Lost": None, "Blank": " "}.get(title, f"{record.record_id}-{title}")
"""


def test_a_mixed_chain_with_rewritten_ids(site, name):
    titles = ["Map", "Map", "Lost", "Blank"]
    records = "".join(dc(f"oai:x:{n}", each, rights="?") for n, each in enumerate(titles, 1))
    path = site.write(f"data/{name}.xml", f"<all>{records}</all>")
    chain = {"a.xsl": STYLESHEET, "b.json": json.dumps(HISTORY), "c.py": SCRIPT}
    script = site.write(f"rules/{name}-ids.py", IDS)
    site.source(
        name,
        harvest={"kind": "xml", "path": path, "record": "dc", "id": "dc:identifier"},
        rules=site.rules(name, transform=chain) | {"parameters": {"owner": " Ours "}},
        publish={
            "id_pattern": r"^oai:x:(\d)",
            "id_replacement": rf"{name}:\1",
            "id_script": script,
        },
    )
    run = site.run(name)

    assert counts(run) == {"published": 1, "rejected": 1, "failed": 2}
    [(identifier, xml)] = site.dev.live(set=name).items()
    assert identifier == f"oai:test:{name}:1-Map"
    assert ">Ours!<" in str(xml)
    assert {each["id"]: each["reason"] for each in site.losses(run)}["oai:x:3"] == (
        f"{script}: An id is text, and the script returned None."
    )

    site.write(script, IDS.replace("}-{", "}_{"))
    site.replay(name)
    assert list(site.dev.live(set=name)) == [f"oai:test:{name}:1_Map"]


def test_mistakes_in_rewriting_ids_stop_the_run(site, name):
    script = site.write(f"rules/{name}.py", "")
    for publish, message in [
        ({"id_pattern": "(", "id_replacement": ""}, "must be a regular expression"),
        ({"id_pattern": "a"}, "go together"),
        ({"id_pattern": "a", "id_replacement": r"\1"}, "invalid group reference 1"),
        ({"id_script": script}, "must define the function transform_identifier(record)"),
    ]:
        site.records(name, [dc("1")], publish)
        with pytest.raises(InvalidError, match=re.escape(message)):
            site.start(name)
    site.records(name, [dc("1")])
