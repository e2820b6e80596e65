"""Writes test results as JUnit XML, for CI servers, and as a self-contained HTML page."""

from collections import defaultdict
from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from lxml import etree

from stook_rules.results import Result
from stook_rules.testing.results import Totals
from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS, Element

_JUNIT_TAGS = {"failed": "failure", "error": "error", "pending": "skipped"}


def as_junit(results: Sequence[Result]) -> bytes:
    root = _counted(etree.Element("testsuites"), results)
    for file, own in _by_file(results).items():
        suite = _counted(etree.SubElement(root, "testsuite", name=_legal(file)), own)
        for result in own:
            names = {"name": result.name, "classname": file, "file": file, "line": result.line}
            case = etree.SubElement(
                suite, "testcase", {key: _legal(str(v)) for key, v in names.items() if v}
            )
            if tag := _JUNIT_TAGS.get(result.status):
                outcome = etree.SubElement(case, tag, message=_legal(result.message))
                outcome.text = _legal(f"{result.message}\n{result.details}".strip())
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def as_html(results: Sequence[Result]) -> bytes:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = environment.from_string(files(__package__).joinpath("report.html").read_text("utf-8"))
    suites = [(file, Totals.of(own), own) for file, own in _by_file(results).items()]
    suites.sort(key=lambda suite: not suite[1].failed)
    return _legal(page.render(totals=Totals.of(results), suites=suites)).encode()


def _by_file(results: Sequence[Result]) -> dict[str, list[Result]]:
    grouped = defaultdict(list)
    for result in results:
        grouped[result.file].append(result)
    return grouped


def _counted(element: Element, results: Sequence[Result]) -> Element:
    totals = Totals.of(results)
    element.set("tests", str(len(results)))
    element.set("failures", str(totals.failed - totals.errors))
    element.set("errors", str(totals.errors))
    element.set("skipped", str(totals.pending))
    return element


def _legal(text: str) -> str:
    return FORBIDDEN_CHARACTERS.sub("\ufffd", text)
