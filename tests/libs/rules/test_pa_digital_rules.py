"""PA Digital's rules, unchanged, on their own fixtures."""

from collections import Counter

import pytest
from lxml import etree, isoschematron

from stook_rules.bundles.pack import collect
from stook_rules.bundles.unpack import unpack
from stook_rules.schematron import check_all
from stook_rules.xml import parsing
from stook_rules.xslt.stylesheet import load_stylesheet

PARTS = 8


def records_of(fixture):
    root = parsing.parse(fixture.read_bytes())
    return [parsing.serialize(record) for record in root.iter("{*}record")] or [
        parsing.serialize(root)
    ]


# In parts, so that pytest-xdist can share out the compiling, which is nearly all of the time.
@pytest.mark.parametrize("part", range(PARTS))
def test_every_stylesheet_stays_batched_and_equals_single_calls(aggregator_mdx, tmp_path, part):
    pairs = [
        (path, fixture)
        for fixture in sorted(aggregator_mdx.glob("fixtures/*.xml"))
        if (aggregator_mdx / (path := f"transforms/{fixture.stem}.xsl")).exists()
    ]
    assert len(pairs) >= 40

    for path, fixture in pairs[part::PARTS]:
        stylesheet = load_stylesheet(unpack(collect(aggregator_mdx, [path]), tmp_path), path)
        records = records_of(fixture)
        outputs = stylesheet.apply(records)
        assert outputs == stylesheet.apply_singly(records), path
        assert any(isinstance(output, str) for output in outputs), path
        assert stylesheet.batched, path


def test_findings_equal_those_of_the_reference_implementation(aggregator_mdx, tmp_path):
    paths = [f"validations/{each.name}" for each in aggregator_mdx.glob("validations/*.sch")]
    fixtures = sorted(aggregator_mdx.glob("fixtures/**/*.xml"))
    records = [record for fixture in fixtures for record in records_of(fixture)]
    records += ["<record/>", "<record><Title/></record>"]  # No CSV fixture lacks a title.

    verdicts = check_all(unpack(collect(aggregator_mdx, paths), tmp_path), paths, records)

    for path, findings in zip(paths, verdicts, strict=True):
        reference = isoschematron.Schematron(etree.parse(aggregator_mdx / path), store_report=True)
        assert any(findings), path
        for record, found in zip(records, findings, strict=True):
            reference.validate(parsing.parse(record))
            failed = reference.validation_report.iter("{*}failed-assert")
            expected = Counter((each.get("id"), each.findtext("{*}text")) for each in failed)
            assert Counter((each.rule, each.message) for each in found) == expected, path
