from stook_fields.mapping import map_fields
from stook_rules.xml.parsing import parse


def test_fields_are_paths_of_local_names():
    record = parse(
        '<m:mods xmlns:m="urn:m"><!-- note --><m:name><m:part> Two\n words </m:part></m:name>'
        "<m:name><m:part>Next</m:part><m:part/></m:name><p>Mixed <b>bold</b> text</p></m:mods>"
    )
    assert map_fields(record) == {
        "mods_name_part": ["Two words", "Next"],
        "mods_p": ["Mixed bold text"],
        "mods_p_b": ["bold"],
    }


def nested(levels):
    return parse("".join(f"<a>t{n} " for n in range(levels)) + "</a>" * levels)


def test_the_outer_six_of_nested_elements_with_text_have_their_childrens_text_too():
    values = [value for [value] in map_fields(nested(8)).values()]
    assert values[0] == "t0 t1 t2 t3 t4 t5 t6 t7"
    assert values[5:] == ["t5 t6 t7", "t6", "t7"]


def test_the_fields_grow_in_proportion_to_the_depth_of_nested_text():
    def words(levels):
        return sum(len(v.split()) for own in map_fields(nested(levels)).values() for v in own)

    assert words(250) - words(225) == words(50) - words(25)


def test_elements_that_hold_only_white_space_and_children_do_not_count_as_levels():
    record = parse("<a>\n\u00a0" * 20 + "<p>Mixed <b>bold</b></p><!--c-->" + "</a>" * 20)
    assert list(map_fields(record).values()) == [["Mixed bold"], ["bold"]]
