"""Builds hubs with PA Digital's rules, on copies of its fixtures or on real records."""

import json
import os
import re
import sys
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape

from benchmarks.workloads import tennessee
from benchmarks.workloads.endpoint import reply, sets_path, write_records
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, parse, serialize

# Each name is a source, a fixture and a stylesheet.
SOURCES = ("cdm_generic", "bepress_tju", "islandora_aps", "omeka_chrc")

# Paths within the checkout of tulibraries/aggregator_mdx.
HARVEST_FILTER = "validations/ingest_oai_validation.sch"
TRANSFORM_FILTER = "validations/padigital_reqd_fields.sch"
REPORT = "validations/padigital_missing_thumbnailURL.sch"

# The stylesheet names the data provider from the item's host, and knows only Pennsylvania's.
_CONTENTDM_ITEM = re.compile(r"https?://([\w-]+)[\w.:-]*/cdm/ref/collection/")
_KNOWN_ITEM = r"http://digital.library.temple.edu/cdm/ref/collection/\1-"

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


@dataclass(frozen=True, slots=True)
class Workload:
    """`sources` names each one's stylesheet. At least the share `passing` must be published."""

    sources: Mapping[str, str]
    records: int
    passing: float


def checkout() -> Path:
    """Where PA Digital's rules are."""
    path = os.environ.get("STOOK_TEST_AGGREGATOR_MDX")
    if not (path and Path(path, "fixtures").is_dir()):
        sys.exit("Set STOOK_TEST_AGGREGATOR_MDX to a checkout of tulibraries/aggregator_mdx.")
    return Path(path).resolve()


def stylesheet(source: str) -> str:
    return f"transforms/{source}.xsl"


def write_copies(folder: Path, checkout: Path, records: int) -> Workload:
    """Write the replies of a source for each stylesheet, with copies of its fixture."""
    size = records // len(SOURCES)
    for source in SOURCES:
        fixture = parse((checkout / "fixtures" / f"{source}.xml").read_bytes())
        model = next(fixture.iter(f"{OAI}record"))
        variants = (serialize(_variant(model, number)) for number in range(size))
        write_records(folder, source, variants, size)
        sets_path(folder, source).write_bytes(_sets(model))
    return Workload({name: name for name in SOURCES}, size * len(SOURCES), passing=1)


def write_real_records(folder: Path, _: Path, records: int) -> Workload:
    """Write the replies of one source with Tennessee's records, taken evenly from all of them."""
    listed = tennessee.listed(tennessee.checkout())
    size = min(records, len(listed))
    chosen = (listed[number * len(listed) // size] for number in range(size))
    write_records(folder, "tennessee", (_CONTENTDM_ITEM.sub(_KNOWN_ITEM, r) for r in chosen), size)
    return Workload({"tennessee": "cdm_generic"}, size, passing=0.7)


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
