from hypothesis import given
from hypothesis import strategies as st

from stook_fields.mapping import count_fields, map_fields, shape_of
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


def elements(children):
    parts = st.lists(
        st.sampled_from(["", " ", "\u00a0", "text", "<!--c-->"]) | children, max_size=4
    )
    return st.builds(lambda n, e: f"<{n}>{''.join(e)}</{n}>", st.sampled_from("ab"), parts)


@given(elements(st.recursive(st.just("<a/>"), elements)))
def test_the_shortcut_for_counts_agrees_with_the_fields(xml):
    assert count_fields(parse(xml)) == shape_of(map_fields(parse(xml)))
