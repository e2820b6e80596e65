"""Validates records against a W3C XML Schema, version 1.0, with libxml2."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from lxml import etree

from stook_records import Finding, Record
from stook_rules.bundles.files import XSD, XSD_INCLUDES, RuleFile, resolve, with_includes
from stook_rules.errors import Place, RecordError, RulesError
from stook_rules.results import RuleHelp
from stook_rules.validations.xsd_messages import reword
from stook_rules.verdicts import Verdict
from stook_rules.xml import parsing
from stook_rules.xml.parsing import Element
from stook_rules.xml.positions import Positions, written_name

_NEWER = ("assert", "assertion", "alternative", "override", "openContent", "defaultOpenContent")
_STEP = re.compile(r"/([^/\[]+)(?:\[(\d+)\])?")
_COPY = re.compile(r"(?:file:)?[^\s']*stook-xsd-[^/\\]*[/\\](\d+)\.xsd")


class XmlSchema:
    def __init__(self, folder: Path, path: str) -> None:
        files = with_includes(folder, path)
        self._file = files[0]
        self._schema = _compile(files)

    def check(self, record: Record, parsed: Positions) -> Verdict:
        try:
            if self._schema.validate(parsed.root):
                return []
        except etree.XMLSchemaValidateError as error:
            return RecordError(f"{self._file.path}: The record could not be checked: {error}")
        findings = []
        peers: dict[tuple[Element, str], list[Element]] = {}
        for entry in self._schema.error_log.filter_from_errors():
            element = _find(parsed, entry.path or "", peers)
            fault = reword(entry.message, element)
            location = parsed.location(element) + (fault.attribute and f"/@{fault.attribute}")
            line = parsed.line(element)
            findings.append(
                Finding(self._file.path, fault.rule, None, "error", fault.message, location, line)
            )
        return findings

    def describe(self) -> list[RuleHelp]:
        path, root = self._file.path, self._file.root
        notes = root.iterfind(f"{XSD}annotation/{XSD}documentation")
        advice = "\n".join(filter(None, (str(each.xpath("normalize-space()")) for each in notes)))
        subject = f" for {uri}" if (uri := root.get("targetNamespace")) else ""
        message = f"The record must be valid against the XML Schema {path}{subject}."
        return [RuleHelp(path, "", "xsd", "error", "/", message, advice)]


def _compile(files: Sequence[RuleFile]) -> etree.XMLSchema:
    """libxml2 reads includes by itself, so it gets copies that name nothing but each other."""
    names = {file.path: f"{number}.xsd" for number, file in enumerate(files)}
    with tempfile.TemporaryDirectory(prefix="stook-xsd-") as temporary:
        for file in files:
            _check_version(file)
            etree.strip_attributes(file.root, "{http://www.w3.org/XML/1998/namespace}base")
            for element in file.root.iter(*XSD_INCLUDES):
                if (href := element.get("schemaLocation")) is not None:
                    element.set("schemaLocation", names[resolve(href, file.place(element))])
            Path(temporary, names[file.path]).write_text(parsing.serialize(file.root), "utf-8")
        try:
            return etree.XMLSchema(file=str(Path(temporary, "0.xsd")))
        except etree.XMLSchemaParseError as error:
            first = error.error_log.filter_from_errors()[0]
            problem = _COPY.sub(lambda found: files[int(found[1])].path, first.message)
            problem = f"This is not valid XML Schema 1.0: {problem.replace(XSD, 'xs:')}"
            copy = _COPY.search(first.filename or "")
            place = _original(files[int(copy[1])], first.line) if copy else Place(files[0].path)
            raise RulesError(problem, place) from error


def _check_version(file: RuleFile) -> None:
    if file.root.tag != f"{XSD}schema":
        raise RulesError(
            f"This is not an XML Schema, whose root is <schema> in {XSD.strip('{}')}.",
            file.place(file.root),
        )
    for element in file.root.iter(*(f"{XSD}{name}" for name in _NEWER)):
        raise RulesError(
            f"<{written_name(element)}> belongs to XML Schema 1.1, and only 1.0 is supported. "
            "Write such a rule in Schematron.",
            file.place(element),
        )


def _original(file: RuleFile, line: int) -> Place:
    """Where a line of a file's copy, which lacks its comments and its DTD, came from."""
    copies = parsing.parse(parsing.serialize(file.root)).iter(etree.Element)
    for copy, original in zip(copies, file.root.iter(etree.Element), strict=True):
        if copy.sourceline == line:
            return file.place(original)
    return Place(file.path)


def _find(parsed: Positions, path: str, peers: dict[tuple[Element, str], list[Element]]) -> Element:
    """The element at one of libxml2's paths, which has * for a name in a default namespace."""
    element = parsed.root
    for name, position in _STEP.findall(path)[1:]:
        if (element, name) not in peers:
            peers[element, name] = [
                child
                for child in parsed.children(element)
                if name in ("*", written_name(child) if child.prefix else child.tag)
            ]
        if int(position or 1) > len(peers[element, name]):  # A very long name is cut short.
            break
        element = peers[element, name][int(position or 1) - 1]
    return element
