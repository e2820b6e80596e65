from hypothesis import given, settings
from hypothesis import strategies as st

from stook_harvester.readers.xml import streaming
from stook_harvester.readers.xml.prolog import streamable
from stook_records.limits import RECORD_DEPTH
from stook_rules.xml.parsing import parse, serialize
from tests.support.readers import harvest_text, harvest_xml

CONTENT = st.recursive(
    st.sampled_from(["", "text é", "\n", "<!--c-->", "<?p?>", "<![CDATA[<r>]]>", "&e;"]),
    lambda inner: st.builds(
        "<{0}>{1}{2}</{0}>{3}".format, st.sampled_from("rx"), inner, inner, inner
    ),
)


def any_one(element):
    return True


@settings(max_examples=60)
@given(CONTENT, st.integers(1, 30))
def test_streaming_finds_what_a_whole_tree_holds_wherever_chunks_end(content, size):
    data = f'<!DOCTYPE all [<!ENTITY e "a<r>b</r>c">]><all>{content * 2}</all>'.encode()
    chunks = (data[start : start + size] for start in range(0, len(data), size))
    pieces = streaming.pieces(chunks, data.decode(), ["r"], any_one)
    found = [serialize(each.element) for each in pieces]
    assert found == [serialize(each) for each in parse(data).xpath("//r[not(ancestor::r)]")]


def test_what_is_no_record_is_not_kept():
    start = streamable("<!DOCTYPE all [<!-- It's ours. -->]><all><box>")
    chunks = [start.encode(), *[b"<x>text</x>text" * 100] * 50, b"<r/>\n", b"</box></all>"]
    sizes = [
        len(serialize(each.element.getroottree().getroot()))
        for each in streaming.pieces(chunks, start, ["r"], any_one)
    ]
    assert sizes == [len("<all><box><r/>\n</box></all>")]


def test_a_record_past_a_limit_fails_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(streaming, "RECORD_BYTES", 100_000)
    contents = {
        "deepest": "<x>" * (RECORD_DEPTH - 1) + "</x>" * (RECORD_DEPTH - 1),
        "deep": "<x>" * RECORD_DEPTH + "</x>" * RECORD_DEPTH,
        "long": "text " * 80_000,
        "wide": "<r/>" * 80_000,
        "last": "text " * 19_000,
    }
    text = "\n".join(f'<r id="{name}">{content}</r>' for name, content in contents.items())
    harvested = harvest_text(tmp_path, f"<all>{text}</all>", record="r", id="@id")
    causes = [getattr(fact, "cause", fact.id) for fact in harvested.facts]
    assert causes == ["deepest", "too-deep", "too-large", "too-large", "last"]
    [reason] = harvest_xml(tmp_path).failures.values()
    assert "name their element with `record`" in reason
