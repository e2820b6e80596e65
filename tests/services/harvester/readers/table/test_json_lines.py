import pytest

from stook_records.limits import RECORD_DEPTH

pytestmark = pytest.mark.one_back_end


def test_json_keeps_its_nesting_its_numbers_and_its_repeated_keys(read):
    line = (
        '{"_id": 1, "doc": {"id": 12345678901234567890123, "n": [1.10, 1e3, [true, ""]], "no": {}},'
        ' "by": [{"name": "A"}, {"name": "B"}], "by": "C", "": false}'
    )
    reading = read(line, id="doc.id")
    assert reading.ids == ["12345678901234567890123"]
    assert reading.records == [
        "<_id>1</_id><doc><id>12345678901234567890123</id><n>1.10</n><n>1e3</n><n><n>true</n></n>"
        "</doc><by><name>A</name></by><by><name>B</name></by><by>C</by><_>false</_>"
    ]


def test_a_bad_line_of_json_fails_alone(read):
    deep = ['{"id": 0, "a":' * n + "1" + "}" * n for n in (RECORD_DEPTH, 5000)]
    lines = ['{"id": 1', '{"id": 2}', "[3]", '{"a": 4}', *deep, '{"id": "7\\ud800"}']
    reading = read("\n".join(lines), name="t.jsonl", id="id")
    assert reading.ids == ["2", "7"]
    causes = ["unreadable-row", "unreadable-row", "no-id", "too-deep", "too-deep"]
    assert [cause for _, cause in reading.failures] == causes
    assert reading.failures[1][0] == "t.jsonl, line 3"
