import pytest

from stook_rules.xml.diff import diff_of, differences, outline


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ('<r>\n <a y="2" x="1">\n  one\n </a>\n <!-- c --><a>two</a><b/></r>', []),
        ('<r><a x="1" y="2">one</a><a>two </a><b/></r>', [("r_a", "changed")]),
        ('<r><a x="1" y="2">one</a><b/><c>new</c></r>', [("r_a", "removed"), ("r_c", "added")]),
        ('<r><a x="1">one</a><a>two</a><b/></r>', [("r_a", "attributes")]),
        ('<r><a>two</a><a x="1" y="2">one</a><b/></r>', [("r_a", "reordered")]),
        ('<r><a x="1" y="2">one</a><a>two</a><b xmlns="urn:b"/></r>', [("r_b", "renamed")]),
        ('<r><b/><a x="1" y="2">one</a><a>two</a></r>', [("r", "structure")]),
    ],
)
def test_each_kind_of_difference_is_named_with_its_field(after, expected):
    before = '<r><a x="1" y="2">one</a><a>two</a><b/></r>'
    assert [(each.field, each.kind) for each in differences(before, after)] == expected
    assert bool(diff_of(before, after)) == bool(expected)


def listing(values):
    return f"<r>{''.join(f'<a>{each}</a>' for each in values)}</r>"


def test_a_long_records_diff_has_each_change_with_the_lines_around_it():
    after = [*range(700), "new", *range(700, 1500), *range(1502, 3000)]
    assert diff_of(listing(range(3000)), listing(after)).splitlines() == [
        "   <a>699</a>",
        "+  <a>new</a>",
        "   <a>700</a>",
        "…",
        "   <a>1499</a>",
        "-  <a>1500</a>",
        "-  <a>1501</a>",
        "   <a>1502</a>",
    ]


def test_a_very_long_diff_is_cut_short():
    halved = diff_of(listing(range(3000)), listing(range(0, 3000, 2))).splitlines()
    assert (len(halved), halved[-1]) == (401, "… and more")


def test_a_prefix_of_the_root_is_shown_once_and_only_its_meaning_counts():
    record = '<r xmlns:d="urn:d" xmlns:idle="urn:i"><d:a>1</d:a><d:b>2</d:b></r>'
    assert outline(record) == ['<r xmlns:d="urn:d">', "  <d:a>1</d:a>", "  <d:b>2</d:b>", "</r>"]
    assert "xmlns" not in diff_of(record, record.replace("2", "3"))
    assert diff_of(record, record.replace("urn:d", "urn:e"))
    assert diff_of(record, record.replace("<d:a>", '<d:a xmlns:d="urn:e">'))
    assert not diff_of(record, '<r><d:a xmlns:d="urn:d">1</d:a><d:b xmlns:d="urn:d">2</d:b></r>')
