import pytest

from stook_records import Record
from stook_rules.errors import RecordError, RulesError
from stook_rules.validations import validate

SCRIPT = '''
def test_empties(record, test_message="Never said."):
    record.xml.clear()
    record.nsmap.clear()
    print("Working on", record.record_id)
    return True

def test_year(record, test_message="Too early."):
    return year(record) > 1900

def year(record):
    return int(record.xml.findtext("p:year", namespaces=record.nsmap))

def test_own_words(record, test_message):
    return "1950" in record.document or f"{record.record_id} is not from 1950."

def test_forgets_to_return(record):
    """Say
    more."""
'''


def test_tests_pass_fail_and_break_one_record_at_a_time(write, capsys):
    records = [
        Record(year, f'<r xmlns:p="urn:p"><p:year>{year}</p:year></r>')
        for year in ("1950", "soon", "1800")
    ]

    [[good, broken, early]] = validate(write({"a.py": SCRIPT}), ["a.py"], records, {})

    assert [each.rule for each in good] == ["test_forgets_to_return"]
    assert broken == RecordError(
        "a.py, line 12: ValueError: invalid literal for int() with base 10: 'soon' (in test_year)"
    )
    assert [(each.rule, each.message) for each in early] == [
        ("test_year", "Too early."),
        ("test_own_words", "1800 is not from 1950."),
        ("test_forgets_to_return", "Say more."),
    ]
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    ("script", "problem"),
    [
        ("def check(record): pass", ": This file has no tests"),
        ("\ndef test_a(): pass", ", line 2: test_a must take a record"),
        ("def test_a(record): yield False", ", line 1: test_a must return True or False"),
        ("async def test_a(record): pass", ", line 1: test_a must return True or False"),
    ],
)
def test_a_file_that_could_check_nothing_is_refused(write, script, problem):
    with pytest.raises(RulesError, match=rf"^a\.py{problem}"):
        validate(write({"a.py": script}), ["a.py"], [], {})
