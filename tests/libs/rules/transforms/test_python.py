import pytest

from stook_records import Record
from stook_rules.errors import RecordError, RulesError
from stook_rules.transforms import apply_transform

SCRIPT = """from lxml import etree
def python_record_transformation(record):
    record.xml.xpath("p:a", namespaces=record.nsmap)[0].text = "é"
    return eval(record.record_id)
"""
EDITED = '<r xmlns:p="urn:p"><p:a>é</p:a></r>'
RECORD = '<r xmlns:p="urn:p"><p:a/></r>'


def test_what_a_script_may_return(write):
    cases = {
        "record.xml": EDITED,
        "record.xml.getroottree()": EDITED,
        "record.document": RECORD,
        "etree.tostring(record.xml, encoding='latin1')": EDITED,
        "etree.tostring(record.xml, encoding='utf-16')": EDITED,
        "[etree.tostring(record.xml), '', True]": EDITED,
        "'\\n<?xml version=\"1.0\"?><o/>'": "<o/>",
        "None": None,
        "' '": None,
        "(record.document, b'No rights.', False)": RecordError("a.py: No rights."),
        "1 / 0": RecordError("a.py, line 4: ZeroDivisionError: division by zero"),
        "__import__('sys').exit(3)": RecordError("a.py, line 4: SystemExit: 3"),
    }
    records = [Record(each, RECORD) for each in [*cases, "'<o>'", "True"]]

    *outputs, broken, odd = apply_transform(write({"a.py": SCRIPT}), "./a.py", records, {})

    assert outputs == list(cases.values())
    assert broken.reason.startswith("a.py: The output is not well-formed XML: line 1")
    assert odd.reason.startswith("a.py: The script returned a value of type bool.")


def test_a_script_without_the_function_is_refused(write):
    with pytest.raises(RulesError, match=r"a\.py: .* python_record_transformation\(record\)"):
        apply_transform(write({"a.py": "def transform(record): ..."}), "a.py", [], {})
