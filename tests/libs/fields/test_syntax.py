import pytest

from stook_fields.expressions import matches
from stook_fields.syntax import parse_query
from stook_records.errors import InvalidError

RECORD = {
    "title": ["The Café on the river", "Why war?"],
    "type": ["Still Image"],
    "link": ["https://example.org/a?b=1"],
    "@source": ["maps"],
}


@pytest.mark.parametrize(
    ("found", "missed"),
    [
        ("CAFE river", "cafe sea"),
        ('"on the river"', '"river why"'),
        ("\u201cthe river\u201d", "\u201criver the\u201d"),
        ("title:river", "type:river"),
        ('type="Still Image"', "type=Still"),
        ('type="Still I"*', "type=still*"),
        ("riv* r?ver *age", "r?er"),
        ("why war?", "wa?"),
        ("type:*", "date:*"),
        ("-date:* NOT sea", "not river"),
        ("sea or river cafe", "(sea OR river) AND hill"),
        ("https://example.org/a", "https://example.org/b"),
        ("link=https://example.org/a?b=1", "link=https://example.org/a"),
        ("@source=maps & *", "@source=map"),
    ],
)
def test_what_a_query_means(found, missed):
    assert matches(parse_query(found), RECORD)
    assert not matches(parse_query(missed), RECORD)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ('a "b', 'a " that is never closed, at character 3'),
        ("a (b", r"a \( that is never closed, at character 3"),
        ("a) b", r"a \) that closes nothing, at character 2"),
        ("a or", "lacks a term at character 5"),
        ("(" * 50, "over 8 deep"),
        ("a " * 101, "over 100 terms"),
    ],
)
def test_a_mistake_is_told_by_its_place(query, message):
    with pytest.raises(InvalidError, match=message):
        parse_query(query)
