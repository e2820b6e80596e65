"""The cases of Schematron/schematron-conformance. The manual explains the exceptions."""

from pathlib import Path

import pytest
from lxml import etree

from stook_records import Record
from stook_rules.errors import RulesError
from stook_rules.validations import svrl, validate
from stook_rules.xml import parsing
from tests.support.checkouts import checkout

SUITE = {"t": "tag:dmaus@dmaus.name,2019:Schematron:Testsuite"}
DIFFERENT = {
    "let-scope-pattern-01": ["error"],
    "let-value-element-content-01": ["invalid", "valid"],
    "rule-abstract-02": ["invalid"],
}


def outcomes(case, folder):
    """What each of a case's schemas makes of its document."""
    for file in case.xpath("t:documents/t:secondary", namespaces=SUITE):
        (folder / file.get("filename")).parent.mkdir(exist_ok=True)
        (folder / file.get("filename")).write_text(parsing.serialize(file[0]), "utf-8")
    record = Record("1", parsing.serialize(case.find("t:documents/t:primary/*", SUITE)))
    schemas = case.find("t:schemas", SUITE)
    phase = schemas.get("phase", "#DEFAULT")
    for number, schema in enumerate(schemas.iterchildren(etree.Element)):
        path = f"{number}.sch"
        (folder / path).write_text(parsing.serialize(schema), "utf-8")
        try:
            [[findings]] = validate(folder, [path], [record], {path: phase})
        except RulesError:
            yield "error"
            continue
        report = parsing.parse(svrl(folder, path, record, phase))
        assert len(list(report.iter("{*}failed-assert", "{*}successful-report"))) == len(findings)
        for each in case.iterfind("t:expectations/t:expectation", SUITE):
            assert report.xpath(each.get("test"), namespaces={"svrl": each.nsmap["svrl"]}), (
                each.base
            )
        yield "invalid" if findings else "valid"


@pytest.mark.parametrize(("part", "size"), [("core", 43), ("svrl", 7)])
def test_every_case_passes_but_those_that_the_docs_name(tmp_path, part, size):
    suite = checkout("STOOK_TEST_SCHEMATRON_CONFORMANCE", "Schematron/schematron-conformance")
    files = sorted(suite.glob(f"src/main/resources/tests/{part}/*.xml"))
    assert len(files) == size

    different = {}
    for file in files:
        case = etree.parse(file).getroot()
        (tmp_path / file.stem).mkdir()
        found = list(outcomes(case, tmp_path / file.stem))
        if set(found) != {case.get("expect")}:
            different[file.stem] = found

    assert different == (DIFFERENT if part == "core" else {})
    docs = (Path(__file__).parents[4] / "docs/guides/validations.md").read_text("utf-8")
    assert all(f"`{name}`" in docs for name in different)
