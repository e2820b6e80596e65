"""Combine's sample validations, unchanged, on 250 real MODS records."""

import re
from collections import Counter

import pytest
from lxml import etree, isoschematron

from stook_records import Record
from stook_rules.bundles.pack import collect
from stook_rules.bundles.unpack import unpack
from stook_rules.validations import validate
from stook_rules.xml import parsing
from stook_rules.xml.namespaces import NAMESPACES
from tests.support.checkouts import checkout


@pytest.fixture
def samples():
    return checkout("STOOK_TEST_COMBINE", "MI-DPLA/combine") / "tests" / "data"


@pytest.fixture
def records(shared):
    feed = etree.parse(shared / "data" / "oai" / "wayne-state-mods-250.xml")
    originals = [parsing.serialize(each) for each in feed.iterfind(".//oai:metadata/*", NAMESPACES)]
    assert len(originals) == 250
    # The real records are much alike, so spoiled copies make the other rules fire too.
    spoils = [("titleInfo", "name"), ("(<mods:dateIssued[^>]*>)", r"\1c. "), ("preview", "other")]
    spoiled = [re.sub(old, new, originals[0]) for old, new in spoils]
    return [parsing.parse(each) for each in originals + spoiled]


def verdicts_of(samples, path, records, cache):
    given = [Record(str(number), parsing.serialize(each)) for number, each in enumerate(records)]
    return validate(unpack(collect(samples, [path]), cache), [path], given, {})[0]


@pytest.mark.parametrize("path", ["schematron_validation.sch", "qs_schematron_validation.sch"])
def test_schematrons_agree_with_the_engine_that_combine_uses(samples, records, tmp_path, path):
    reference = isoschematron.Schematron(etree.parse(samples / path), store_report=True)
    expected = []
    for record in records:
        reference.validate(record)
        failed = reference.validation_report.iter("{*}failed-assert")
        expected.append(Counter(each.findtext("{*}text") for each in failed))

    verdicts = verdicts_of(samples, path, records, tmp_path)

    assert [Counter(each.message for each in verdict) for verdict in verdicts] == expected
    assert all(each["There must be a rights statement"] == 1 for each in expected)


@pytest.mark.parametrize("path", ["python_validation.py", "qs_python_validation.py"])
def test_python_validations_agree_with_a_count_of_our_own(samples, records, tmp_path, path):
    def failures(record):
        dates = record.xpath("//mods:dateIssued/text()", namespaces=NAMESPACES)
        if not all(re.match(r"\d{4}", date) for date in dates):
            yield "test_check_dateIssued_format"
        if record.find(".//mods:titleInfo", NAMESPACES) is None:
            yield "test_check_for_mods_titleInfo"
        if not path.startswith("qs_"):
            yield "test_will_fail"

    expected = [set(failures(record)) for record in records]

    verdicts = verdicts_of(samples, path, records, tmp_path)

    assert [{each.rule for each in verdict} for verdict in verdicts] == expected
    assert sum(bool(each - {"test_will_fail"}) for each in expected) == 2
