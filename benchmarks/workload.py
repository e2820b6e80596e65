"""The work that both sides do: PA Digital's rules, on records made from its fixtures."""

import json
import math
from copy import deepcopy
from pathlib import Path
from xml.sax.saxutils import escape

from benchmarks.endpoint import page_path, reply, sets_path
from stook_rules.namespaces import OAI
from stook_rules.xml import Element, parse, serialize

# Each name is a source, a fixture and a stylesheet.
SOURCES = ("cdm_generic", "bepress_tju", "islandora_aps", "omeka_chrc")
PAGE_SIZE = 1000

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


def stylesheet(source: str) -> str:
    return f"transforms/{source}.xsl"


def write_replies(folder: Path, checkout: Path, records: int) -> None:
    """Render the endpoint's replies beforehand, so that serving takes no core from either side."""
    for source in SOURCES:
        fixture = parse((checkout / "fixtures" / f"{source}.xml").read_bytes())
        model = next(fixture.iter(f"{OAI}record"))
        (folder / source).mkdir(parents=True)
        sets_path(folder, source).write_bytes(_sets(model))
        for page in range(math.ceil(records / PAGE_SIZE)):
            page_path(folder, source, page).write_bytes(_page(model, page, records))


def write_hub(hub: Path, checkout: Path, endpoint: str) -> None:
    """A hub that asks of Stook what the baseline does."""
    (hub / "sources").mkdir(parents=True)
    (hub / "hub.toml").write_text(_HUB, encoding="utf-8")
    for source in SOURCES:
        settings = _SOURCE.format(
            source=source,
            endpoint=endpoint,
            # JSON's escapes are TOML's too.
            repository=json.dumps(str(checkout), ensure_ascii=False),
            harvest_filter=HARVEST_FILTER,
            stylesheet=stylesheet(source),
            transform_filter=TRANSFORM_FILTER,
            report=REPORT,
        )
        (hub / "sources" / f"{source}.toml").write_text(settings, encoding="utf-8")


def _sets(model: Element) -> bytes:
    specs = (escape(spec.text or "") for spec in model.iter(f"{OAI}setSpec"))
    listed = "".join(f"<set><setSpec>{s}</setSpec><setName>{s}</setName></set>" for s in specs)
    return reply(f"<ListSets>{listed}</ListSets>")


def _page(model: Element, page: int, records: int) -> bytes:
    numbers = range(page * PAGE_SIZE, min((page + 1) * PAGE_SIZE, records))
    listed = "".join(serialize(_variant(model, number)) for number in numbers)
    following = page + 1 if numbers.stop < records else ""
    token = f'<resumptionToken completeListSize="{records}">{following}</resumptionToken>'
    return reply(f"<ListRecords>{listed}{token}</ListRecords>")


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
