import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from stook_runtime.pipeline.result_block import pack_block, unpack_block
from tests.libs.records.examples import IDS, ORDERED_IDS

LINES = st.binary().map(lambda line: line.replace(b"\n", b""))


@given(st.dictionaries(IDS, LINES, min_size=1))
@example({"two\nlines": b"1", '"],[': b"2", "back\\": b"3", "\u2028": b"4", "": b"5"})
@example({"a": b"", "b": b"\r", "c": b" \0\xff ", "d": b""})
def test_each_line_comes_back_under_its_id_and_in_its_place(lines):
    assert list(unpack_block(pack_block(lines)).items()) == list(lines.items())


@given(st.permutations(ORDERED_IDS))
def test_the_last_id_is_the_highest_by_code_point_wherever_it_stands(ids):
    assert pack_block(dict.fromkeys(ids, b"")).last == ORDERED_IDS[-1]


def test_no_lines_make_no_block():
    assert pack_block({}) is None


def test_a_line_with_a_line_break_is_an_error_and_never_another_records_result():
    with pytest.raises(ValueError):  # noqa: PT011 - Packing or unpacking may refuse it.
        unpack_block(pack_block({"a": b"one\ntwo", "b": b"three"}))


def test_records_that_are_alike_take_a_fraction_of_their_size():
    lines = {
        str(n): b"<dc><title>A map of the county, sheet %d</title></dc>" % n for n in range(500)
    }
    assert len(pack_block(lines).packed) < sum(map(len, lines.values())) / 5
