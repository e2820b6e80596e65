"""PA Digital's own variables.json. It names real servers, which no test may ask."""

import csv
import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import tomlkit
from lxml import etree

from stook_harvester.hub import Hub
from stook_harvester.runs.compile_rules import check_rules
from stook_records import Rules
from stook_rules.xml.namespaces import NAMESPACES, OAI
from stook_rules.xml.parsing import oai_metadata, serialize
from tests.real.test_pa_digital import CHECKOUT, PAIRS, plain_saxon
from tests.support.feeds import canonical
from tests.support.hubs import counts, stook
from tests.support.provider import Item
from tests.support.sites import serving

DAGS = Path(os.environ.get("STOOK_TEST_FUNCAKE_DAGS", "absent")).resolve()

pytestmark = pytest.mark.skipif(
    not (PAIRS and DAGS.is_dir()),
    reason="STOOK_TEST_FUNCAKE_DAGS and STOOK_TEST_AGGREGATOR_MDX must both name checkouts",
)


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    hub = tmp_path_factory.mktemp("imported")
    outcome = stook(
        "import", "pa-digital", DAGS / "variables.json", "--rules", CHECKOUT, "--hub", hub, "--json"
    )
    assert outcome.status == 0
    return Hub(hub), {line["source"]: line for line in outcome.lines}


def test_all_46_import_and_their_rules_compile(imported):
    hub, lines = imported
    assert Counter(line["status"] for line in lines.values()) == {"ready": 36, "unfinished": 10}
    assert hub.source_names() == sorted(lines)
    variables = json.loads((DAGS / "variables.json").read_text())
    unmapped = {name for name, line in lines.items() if "transform" in str(line["to_do"])}
    assert unmapped == {"aps_static", "trico"}
    for name in set(lines) - unmapped:
        config, theirs = hub.source(name).config, variables[f"{name.upper()}_HARVEST_CONFIG"]
        assert list(getattr(config.harvest, "sets", [])) == theirs.get("included_sets", [])
        steps = config.rules.model_dump(exclude={"repository"}, exclude_unset=True)
        check_rules(CHECKOUT, Rules("", **steps))


def their_csv_step(folder):
    script = DAGS / "funcake_dags/scripts/csv_to_xml.py"
    environment = os.environ | {"DAGID": "test", "TIMESTAMP": "now"}
    subprocess.run([sys.executable, script], cwd=folder, env=environment, check=True)
    return etree.parse(folder / "items.xml").getroot()


def test_a_feed_and_a_sheet_keep_their_identifiers_and_their_set(imported, provider):
    hub, _ = imported
    [record] = etree.parse(CHECKOUT / "fixtures/cdm_generic.xml").iter(f"{OAI}record")
    curtis = tomlkit.parse((hub.folder / "sources/curtis.toml").read_text())
    curtis["harvest"].update(url=provider.url, sets=["myfirst"])
    (hub.folder / "sources/curtis.toml").write_text(curtis.as_string())
    provider.prefix = "oai_qdc"
    identifier = record.findtext(f"{OAI}header/{OAI}identifier")
    provider.items = [Item(identifier, serialize(oai_metadata(record)), ("myfirst",))]

    [row] = etree.parse(CHECKOUT / "fixtures/csv_free_library.xml").iter("record")
    folder = hub.folder / "aggregator_data/funcake_free_library"
    folder.mkdir(parents=True)
    with (folder / "items.csv").open("w", newline="") as file:
        header = [f" {cell.tag.replace('_', ' ')}" for cell in row]
        cells = [cell.text for cell in row]
        csv.writer(file).writerows([[*header, "Title", "Extent"], [*cells, "A second title", ""]])

    outputs = [
        plain_saxon(CHECKOUT / "transforms/cdm_generic.xsl", record),
        plain_saxon(CHECKOUT / "transforms/csv_free_library.xsl", their_csv_step(folder)),
    ]
    expected = {
        "oai:funnel_cake:" + each.findtext(".//dcterms:identifier", "", NAMESPACES): canonical(each)
        for each in outputs
    }
    assert "oai:funnel_cake:padig:FREE_LIBRARY-MAP00000001" in expected
    with serving(hub.folder) as site:
        outcome = site.remote("run", "allegheny", "curtis", "free_library", "--json")
        unfinished, *runs = outcome.lines
        assert "no file or folder aggregator_data/funcake_allegheny" in unfinished["error"]
        assert [counts(run) for run in runs] == [{"published": 1}] * 2
        assert site.dev.live(set="Set:dpla_test") == expected
