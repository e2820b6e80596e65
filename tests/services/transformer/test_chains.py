import json
import re
from types import SimpleNamespace

import pytest

from stook_records.errors import InvalidError
from tests.support.hubs import counts, dc, stylesheet
from tests.support.names import unique_name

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


@pytest.fixture(scope="module")
def chained(site):
    """A run through XSLT, OpenRefine and Python, whose ids a pattern and a script rewrite."""
    name = unique_name("chain")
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
    served = site.dev.live(set=name)
    return SimpleNamespace(name=name, run=run, script=script, served=served)


def test_a_record_passes_through_each_transform_of_a_chain_in_order(chained):
    [xml] = chained.served.values()
    assert ">Ours!<" in str(xml)


def test_an_id_is_rewritten_by_the_pattern_and_then_by_the_script(chained):
    [identifier] = chained.served
    assert identifier == f"oai:test:{chained.name}:1-Map"


def test_a_record_is_lost_if_a_script_returns_no_record_or_no_id(site, chained):
    run, script = chained.run, chained.script
    assert counts(run) == {"published": 1, "rejected": 1, "failed": 2}
    assert {each["id"]: each["reason"] for each in site.losses(run)}["oai:x:3"] == (
        f"{script}: An id is text, and the script returned None."
    )


def test_a_replay_follows_a_changed_id_script(site, chained):
    name, script = chained.name, chained.script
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
