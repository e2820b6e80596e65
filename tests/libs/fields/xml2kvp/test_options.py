import json

import pytest

from stook_fields.xml2kvp import MappingError, map_with, read_options
from stook_records.errors import InvalidError

BOOK = """<m:b xmlns:m="urn:m" xmlns:xsi="urn:x" xsi:type="t">
<m:t kind="main" xml:lang="en">A  map</m:t><m:s>sea; ice</m:s><m:t>A  map</m:t><m:t>Chart</m:t>
<m:w><m:u>http://a</m:u><m:e n="2"/></m:w></m:b>"""
PLAIN = {"b_t": ["A map", "Chart"], "b_s": ["sea; ice"], "b_w_u": ["http://a"]}


def mapped(xml=BOOK, **options):
    return map_with(read_options(json.dumps(options).encode()), xml)


@pytest.mark.parametrize(
    ("options", "changes"),
    [
        ({"multivalue_delim": ";", "node_delim": None, "skip_root": False}, {}),
        ({"skip_repeating_values": False}, {"b_t": ["A map", "A map", "Chart"]}),
        ({"include_attributes": ["kind"]}, {"b_t_@kind=main": ["A map"]}),
        (
            {"include_all_attributes": True, "exclude_attributes": ["kind"]},
            {"b_t_@xml|lang=en": ["A map"]},
        ),
        ({"capture_attribute_values": ["n"]}, {"b_w_e_@n@": ["2"]}),
        ({"exclude_elements": ["m:w", "t"]}, {"b_w_u": None, "b_u": ["http://a"]}),
        ({"copy_to": {"b_s": "s", "b_t": False}}, {"b_s": None, "b_t": None, "s": ["sea; ice"]}),
        ({"copy_to_regex": {"b_w_(.)": r"\1"}, "remove_copied_key": False}, {"u": ["http://a"]}),
        ({"copy_value_to_regex": {"http": "link"}}, {"link": ["http://a"]}),
        ({"copy_value_to_regex": {"Ch": False}, "remove_copied_value": True}, {"b_t": ["A map"]}),
        ({"add_literals": {"b_s": "x", "n": [1, True]}}, {"b_s": ["x"], "n": ["1", "true"]}),
        ({"concat_values_on_fields": {"b_t": "/"}}, {"b_t": ["A map/Chart"]}),
        ({"split_values_on_all_fields": " "}, {"b_s": ["sea;", "ice"]}),
        ({"split_values_on_fields": {"b_s": ";"}}, {"b_s": ["sea", "ice"]}),
        (
            {"repeating_element_suffix_count": True},
            {"b_t": ["A map"], "b_t_#1": ["A map"], "b_t_#2": ["Chart"]},
        ),
    ],
)
def test_each_option_changes_only_its_own_fields(options, changes):
    assert mapped(**options) == {name: each for name, each in (PLAIN | changes).items() if each}


def test_names_are_joined_with_the_chosen_delimiters():
    options = {"node_delim": "__", "ns_prefix_delim": ".", "remove_ns_prefix": False}
    assert "m.b__m.w__m.u__2.1" in mapped(**options, self_describing=True)


def test_a_name_that_holds_a_delimiter_can_be_an_error():
    with pytest.raises(MappingError, match='"a_b" holds the delimiter "_"'):
        mapped("<r><a_b/></r>", error_on_delims_collision=True)


def test_siblings_share_an_id():
    fields = mapped(
        "<r><n><a>1</a><b>2</b></n><n><a>3</a><b>4</b></n></r>", include_sibling_id=True
    )
    ids = [name[-8:] for name in fields]
    assert ids[0] == ids[1] != ids[2] == ids[3]


def test_names_and_values_are_fit_for_the_index():
    long = "x" * 300
    fields = mapped(
        f'<r>own<a k="&#9;b&#10;c">1&#9;2</a><a k="{long}1">3</a><a k="{long}2">4</a></r>',
        exclude_elements=["r", "a"],
        include_all_attributes=True,
        add_literals={"@source": "a\0b", "blank": " "},
    )
    assert {name: values for name, values in fields.items() if len(name) != 200} == {
        "_@k= b c": ["1 2"],
        "_": ["own"],
        "_@source": ["a b"],
    }
    assert len(fields) == 5


def test_a_record_at_the_depth_limit_is_mapped():
    assert mapped("<a>" * 256 + "x" + "</a>" * 256, exclude_elements=["a"]) == {"_": ["x"]}


def test_a_record_that_is_nested_too_deeply_is_an_error():
    with pytest.raises(MappingError, match="too deeply"):
        mapped("<a>" * 5000 + "x" + "</a>" * 5000)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ('{"copy_too": {}}', 'no option "copy_too". Did you mean "copy_to"'),
        ('{"skip_root": true}', '"skip_root" can only be false.*"exclude_elements"'),
        ('{"include_meta": true}', '"include_meta" can only be false'),
        ('{"include_attributes": "type"}', '"include_attributes" must be a list'),
        ('{"remove_ns_prefix": "no"}', '"remove_ns_prefix" must be true or false'),
        ('{"split_values_on_all_fields": true}', "must be false, or a delimiter"),
        ('{"split_values_on_fields": {"a": ""}}', "must give each field a delimiter"),
        ('{"copy_value_to_regex": {"(": "a"}}', r'In "copy_value_to_regex", "\(" cannot be used'),
        (r'{"copy_to_regex": {"a": "\\1"}}', "invalid group reference"),
        ('{\n"copy_to": {},\n}', "not JSON: .* line 3"),
        ("[]", "is a JSON object"),
    ],
)
def test_a_mistake_is_named(document, message):
    with pytest.raises(InvalidError, match=message):
        read_options(document.encode())
