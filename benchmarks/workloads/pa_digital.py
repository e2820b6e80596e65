"""Builds the work for Stook and the baseline: PA Digital's rules, on copies of its fixtures."""

import json
import os
import sys
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from xml.sax.saxutils import escape

from benchmarks.workloads.endpoint import reply, sets_path, write_records
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, parse, serialize

# Each name is a source, a fixture and a stylesheet.
SOURCES = ("cdm_generic", "bepress_tju", "islandora_aps", "omeka_chrc")

# Paths within the checkout of tulibraries/aggregator_mdx.
HARVEST_FILTER = "validations/ingest_oai_validation.sch"
TRANSFORM_FILTER = "validations/padigital_reqd_fields.sch"
REPORT = "validations/padigital_missing_thumbnailURL.sch"

_HUB = """\
name = "Benchmark"
admin_email = "benchmark@example.org"

[oai]
identifier_prefix = "oai:benchmark.example.org:"
"""

_SOURCE = """\
organization = "{source}"

[harvest]
kind = "oai"
url = "{endpoint}/{source}"
keep_header = true

[rules]
repository = {repository}
harvest_filter = ["{harvest_filter}"]
harvest_report = ["{report}"]
transform = ["{stylesheet}"]
transform_filter = ["{transform_filter}"]
transform_report = ["{report}"]

[publish]
id = "dcterms:identifier"
"""


def checkout() -> Path:
    """Where PA Digital's rules are."""
    path = os.environ.get("STOOK_TEST_AGGREGATOR_MDX")
    if not (path and Path(path, "fixtures").is_dir()):
        sys.exit("Set STOOK_TEST_AGGREGATOR_MDX to a checkout of tulibraries/aggregator_mdx.")
    return Path(path).resolve()


def stylesheet(source: str) -> str:
    return f"transforms/{source}.xsl"


def write_replies(folder: Path, checkout: Path, records: int) -> None:
    for source in SOURCES:
        fixture = parse((checkout / "fixtures" / f"{source}.xml").read_bytes())
        model = next(fixture.iter(f"{OAI}record"))
        variants = (serialize(_variant(model, number)) for number in range(records))
        write_records(folder, source, variants, records)
        sets_path(folder, source).write_bytes(_sets(model))


def write_hub(hub: Path, checkout: Path, endpoint: str, sources: Mapping[str, str]) -> None:
    """A hub that asks of Stook what the baseline does. `sources` names each one's stylesheet."""
    (hub / "sources").mkdir(parents=True)
    (hub / "hub.toml").write_text(_HUB, encoding="utf-8")
    for source, platform in sources.items():
        settings = _SOURCE.format(
            source=source,
            endpoint=endpoint,
            # JSON's escapes are TOML's too.
            repository=json.dumps(str(checkout), ensure_ascii=False),
            harvest_filter=HARVEST_FILTER,
            stylesheet=stylesheet(platform),
            transform_filter=TRANSFORM_FILTER,
            report=REPORT,
        )
        (hub / "sources" / f"{source}.toml").write_text(settings, encoding="utf-8")


def _sets(model: Element) -> bytes:
    specs = (escape(spec.text or "") for spec in model.iter(f"{OAI}setSpec"))
    listed = "".join(f"<set><setSpec>{s}</setSpec><setName>{s}</setName></set>" for s in specs)
    return reply(f"<ListSets>{listed}</ListSets>")


def _variant(model: Element, number: int) -> Element:
    """The fixture with an id and a title of its own."""
    record = deepcopy(model)
    header_id, *identifiers = record.iter("{*}identifier")
    # The stylesheets make the published id from the end of the item's address.
    address = next(each for each in identifiers if (each.text or "").startswith("http"))
    for element in (header_id, address):
        element.text = f"{element.text}{number:07}"
    title = next(record.iter("{*}title"))
    title.text = f"{title.text} {number}"
    return record
