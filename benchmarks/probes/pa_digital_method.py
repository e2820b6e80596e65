"""Runs PA Digital's method, without Airflow, S3 or Solr.

Each page becomes a file. It is filtered, reported on and counted, transformed by two starts of
Java Saxon, then filtered, reported on and counted again. Files go through one after another.
Doubts favour the baseline: schemas are compiled once, and nothing is indexed or served.
"""

import json
import subprocess
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from lxml import etree, isoschematron

from benchmarks.probes.oai_list import pages
from benchmarks.workloads import pa_digital
from stook_rules.xml.namespaces import NAMESPACES, OAI
from stook_rules.xml.parsing import Element, parse

_IDENTITY = Path(__file__).with_name("identity.xsl")
_FAILED_ASSERTS = "{*}failed-assert/{*}text"


class Gate:
    """A filter, a report and a field count, on lxml's stock Schematron."""

    def __init__(self, filter_schema: Path, report_schema: Path) -> None:
        self._filter = isoschematron.Schematron(file=str(filter_schema), store_report=True)
        self._report = isoschematron.Schematron(file=str(report_schema), store_report=True)

    def apply(self, collection: Element, summary: Path) -> None:
        """Take the rejected records out of the collection, and write down what was found."""
        rejections = []
        for record in list(collection):
            if failures := _failures(self._filter, record):
                rejections.append(failures)
                collection.remove(record)
        findings = [_failures(self._report, record) for record in collection]
        fields = Counter(str(field.tag) for field in collection.iter("*") if not len(field))
        summary.write_text(json.dumps([rejections, findings, fields]), encoding="utf-8")


def run(
    endpoint: str, checkout: Path, sources: Mapping[str, str], saxon_jar: Path, folder: Path
) -> list[str]:
    """Take every source through, leaving its files in `folder`. Returns the kept records' ids."""
    before = Gate(checkout / pa_digital.HARVEST_FILTER, checkout / pa_digital.REPORT)
    after = Gate(checkout / pa_digital.TRANSFORM_FILTER, checkout / pa_digital.REPORT)
    kept: list[str] = []
    for source, platform in sources.items():
        for number, page in enumerate(pages(f"{endpoint}/{source}", "ListRecords")):
            files = folder / source / str(number)
            files.mkdir(parents=True)
            harvested = etree.Element("collection")
            harvested.extend(page.findall(f"{OAI}ListRecords/{OAI}record"))
            before.apply(harvested, files / "harvested.json")
            outputs = _transform(harvested, checkout / pa_digital.stylesheet(platform), saxon_jar)
            after.apply(outputs, files / "transformed.json")
            (files / "kept.xml").write_bytes(etree.tostring(outputs))
            kept += (each.findtext("dcterms:identifier", "", NAMESPACES) for each in outputs)
    return kept


def _failures(schema: isoschematron.Schematron, record: Element) -> list[str]:
    if schema.validate(record) or schema.validation_report is None:
        return []
    return [message.text or "" for message in schema.validation_report.iterfind(_FAILED_ASSERTS)]


def _transform(collection: Element, stylesheet: Path, saxon_jar: Path) -> Element:
    # The stylesheets write their records side by side, with no root element around them.
    records = _saxon(saxon_jar, stylesheet, etree.tostring(collection))
    return parse(_saxon(saxon_jar, _IDENTITY, b"<collection>" + records + b"</collection>"))


def _saxon(jar: Path, stylesheet: Path, document: bytes) -> bytes:
    command = ["java", "-cp", str(jar), "net.sf.saxon.Transform"]
    command += [f"-xsl:{stylesheet}", "-s:-", "!omit-xml-declaration=yes"]
    return subprocess.run(command, input=document, stdout=subprocess.PIPE, check=True).stdout
