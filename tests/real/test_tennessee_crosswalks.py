"""Suggested crosswalks on the sample records of the Digital Library of Tennessee.

What each file holds is counted here, without Stook's reader, so that a lost record counts too.
"""

import json
import re
import tomllib
from collections import Counter, defaultdict
from functools import partial

import pytest
from lxml import etree

from stook_cleaners.dates import clean_date, is_undated
from stook_cleaners.languages import clean_language
from stook_cleaners.text import is_placeholder, tidy
from stook_cleaners.types import clean_type
from stook_records.oai import as_uri
from stook_rules.xml.namespaces import NAMESPACES
from tests.support.checkouts import checkout
from tests.support.sites import serving

pytestmark = pytest.mark.slow

DC = f"{{{NAMESPACES['dc']}}}"
SHARES = ("passed", "thumbnail", "date", "type", "language")


def records_in(file):
    """Gives each oai_dc record's values by element, by the record's identifier."""
    root = etree.parse(file, etree.XMLParser(recover=True, huge_tree=True)).getroot()
    records = {}
    for record in () if root is None else root.iter("{*}record"):
        if (dc := record.find(f"*/{{{NAMESPACES['oai_dc']}}}dc")) is not None:
            values = defaultdict(list)
            for each in dc.iterchildren(f"{DC}*"):
                values[each.tag.removeprefix(DC)] += filter(None, [(each.text or "").strip()])
            records.setdefault(record.findtext("{*}header/{*}identifier", "").strip(), values)
    return records


def lines_of(site, folder, *command):
    file = folder / "-".join([*command[:2], ".jsonl"])
    site.remote(*command, "--output", file)
    return list(map(json.loads, file.read_text().splitlines())) if file.exists() else []


def onboard(site, name, file, records):
    """Gives the order of dates that the suggestion chose, if any."""
    site.source(name, harvest={"kind": "xml", "path": str(file), "record": "record"})
    has_rights = any(each["rights"] for each in records.values())
    rights = [] if has_rights else ["--rights", "Copyright Not Evaluated"]
    saved = site.remote("crosswalk", name, "--save", *rights)
    assert saved.status == 0, saved.err
    site.run(name)
    return tomllib.loads(saved.out)["fields"].get("date", {}).get("order")


def count_values(counts, values, order):
    cleaners = {
        "date": lambda each: clean_date(each, order=order),
        "type": clean_type,
        "language": clean_language,
    }
    for field, clean in cleaners.items():
        pieces = values[field] if field == "date" else ";".join(values[field]).split(";")
        for piece in map(tidy, pieces):
            if piece and not is_placeholder(piece) and not (field == "date" and is_undated(piece)):
                counts[field, bool(clean(piece))] += 1


def count_file(counts, site, folder, name, file, records):
    order = onboard(site, name, file, records)
    read = partial(lines_of, site, folder)
    passed = {e["identifier"] for e in read("preflight", name) if e["verdict"] != "rejected"}
    rows = read("export", name, "--field", "dc_preview")
    pictured = {each["@id"] for each in rows if each.get("dc_preview")}
    for identifier, values in records.items():
        served = "oai:test:" + as_uri(f"{name}:{identifier}")
        links = [each for each in values["identifier"] if each.startswith("http")]
        if values["title"] and links:
            counts["passed", served in passed] += 1
        if any(re.search(r"/collection/[^/]+/id/\d+|/u/?\?/", each) for each in links):
            counts["thumbnail", served in pictured] += 1
        count_values(counts, values, order)


def shown(counts, name):
    total = counts[name, True] + counts[name, False]
    return f"{counts[name, True] / total:.2%} of {total:,}" if total else "-"


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    data = checkout("STOOK_TEST_DLTN_XSLT", "DigitalLibraryofTennessee/DLTN_XSLT") / "Sample_Data"
    by_institution, folder = defaultdict(Counter), tmp_path_factory.mktemp("tennessee")
    files = (each for each in sorted(data.resolve().rglob("*.xml")) if each.stat().st_size)
    with serving(folder / "hub") as site:
        for number, file in enumerate(files):
            if records := records_in(file):
                own = by_institution[file.relative_to(data.resolve()).parts[0]]
                count_file(own, site, folder, f"file{number}", file, records)
    total = sum(by_institution.values(), Counter())
    print(f"\n{'':24}" + "".join(f"{each:>20}" for each in SHARES))
    for institution, own in {**by_institution, "All": total}.items():
        print(f"{institution:24}" + "".join(f"{shown(own, each):>20}" for each in SHARES))
    return total


def test_nearly_all_records_with_a_title_and_a_link_pass_the_preflight(counts):
    assert counts["passed", True] >= 0.98 * (counts["passed", True] + counts["passed", False]) > 0


def test_each_contentdm_record_has_its_thumbnail(counts):
    assert counts["thumbnail", True] > 0
    assert counts["thumbnail", False] == 0
