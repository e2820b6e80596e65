import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stook_harvester.readers.xml import streaming
from stook_harvester.readers.xml.prefixes import declare_prefixes
from stook_harvester.readers.xml.prolog import streamable
from stook_records.limits import RECORD_DEPTH
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import parse, serialize
from tests.support.readers import harvest_xml, write

MODS = f'<mods xmlns="{NAMESPACES["mods"]}" ID="m"/>'


def reply(body):
    return f'<OAI-PMH xmlns="{NAMESPACES["oai"]}"><request/>{body}</OAI-PMH>'


def envelope(identifier, metadata):
    status = "" if metadata else ' status="deleted"'
    header = f"<header{status}><identifier>{identifier}</identifier></header>"
    return f"<record>{header}{metadata and f'<metadata>{metadata}</metadata>'}</record>"


def harvest_text(folder, text, **keys):
    return harvest_xml(write(folder, {"a.xml": text}), "a.xml", **keys)


def test_a_file_gives_the_same_record_however_it_was_saved(tmp_path):
    record = '<r id="é">“Müller”\n</r>'
    declaration = '<?xml version="1.0" encoding="{}"?>\n'.format
    files = {
        "blank.xml": "\n \n" + declaration("UTF-8") + record,
        "crlf.xml": record.replace("\n", "\r\n").encode("utf-8-sig"),
        "declared.xml": (declaration("ISO-8859-1") + record).encode("cp1252"),
        "mac.xml": (declaration("UTF-8") + record).replace("\n", "\r").encode("mac-roman"),
        "wide.xml": (declaration("UTF-8") + record).encode("utf-16"),
        "wide-unmarked.xml": (declaration("UTF-16") + record).encode("utf-16-be"),
        "wrong.xml": declaration("UTF-16") + record,
    }
    harvested = harvest_xml(write(tmp_path, files), id="@id")
    assert [fact.xml for fact in harvested.facts] == [record] * len(files)
    warned = [each.partition(":")[0] for each in harvested.warnings]
    assert warned == ["blank.xml", "mac.xml", "wrong.xml"]


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
BROKEN = {
    '\n<?xml version="1.0"?>\n<all><r/>\n<r></all>': "line 4: Opening and ending tag mismatch",
    "<all><r/>\n<r>": "line 2: Premature end",
    "<r/>\n<r/>": "line 2: Extra content",
    "<r>\n<my:x/></r>": "line 2: Namespace prefix my on x is not defined. Give its address",
    '<!DOCTYPE r SYSTEM "r.dtd"><r>&eacute;<x xmlns="odd"/></r>': "never reads a DTD",
    f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]><r>&e9;</r>': "its entities expand",
    "<r>" * 3000: "nest too deep",
    " \n": "it is empty",
    "id,title": "does not start as XML",
    "<!doctype html><html><r/></html>": "it is a web page",
    "<all><record/></all>": "no <r> element. Its root element is <all>",
    reply('<error code="badResumptionToken">Expired</error>'): 'badResumptionToken ("Expired")',
}


@pytest.mark.parametrize(("text", "message"), BROKEN.items(), ids=BROKEN.values())
def test_a_broken_file_is_one_failed_record(tmp_path, text, message):
    harvested = harvest_xml(write(tmp_path, {"a.xml": text, "b.xml": "<r/>"}), record="r")
    assert message in harvested.failures["a.xml"]
    assert len(harvested.facts) == 2


def test_a_doctype_is_read_but_nothing_that_it_points_to(tmp_path, provider):
    dtd = write(tmp_path, {"ead.dtd": "<!broken"}) / "ead.dtd"
    doctype = f"""<!-- <no> --><!DOCTYPE all PUBLIC "-//ead" "{dtd}" [
        <!-- It's ] > --><!NOTATION gif SYSTEM "gif"><!ENTITY seal SYSTEM "s.gif" NDATA gif>
        <!ENTITY unused SYSTEM "{provider.url}"><!ENTITY r "<r>]></r>">
        <!ENTITY % more SYSTEM "{provider.url}"> %more;
    ]>"""
    harvested = harvest_text(tmp_path, f"{doctype}<all>&r;&r;<xlink:x/></all>", record="r")
    assert [parse(fact.xml).text for fact in harvested.facts] == ["]>"] * 2
    assert provider.requests == []


def test_undeclared_prefixes_are_declared_wherever_they_first_come(tmp_path):
    filler = "<x/>" * 20_000
    first = '<r xmlns:dc="urn:own"><dc:x/><my:id>1</my:id></r>'
    text = f"<all>{first}{filler}<r>{'<dc:x/>' * 200}<my:id xlink:href=''>2</my:id></r></all>"
    harvested = harvest_text(tmp_path, text, record="r", id="my:id", namespaces={"my": "urn:a&b"})
    assert [parse(fact.xml)[0].nsmap["dc"] for fact in harvested.facts] == [
        "urn:own",
        NAMESPACES["dc"],
    ]
    assert [each.split('"')[1] for each in harvested.warnings] == ["dc", "xlink"]


def test_prefixes_are_declared_in_a_text_whatever_else_is_wrong_with_it():
    body = f"{'<dc:x/>' * 200}<my:x/><odd:x/> edm:text & more</r>"
    text, added = declare_prefixes(f"<r>{body}", {"my": "urn:my"})
    assert added == ["dc", "my"]
    assert text == f'<r xmlns:my="urn:my" xmlns:dc="{NAMESPACES["dc"]}">{body}'


def test_records_named_inside_an_oai_reply_keep_their_header(tmp_path):
    records = [("1", MODS), ("2", f"<wrap>{MODS}</wrap>"), ("3", "<other/>"), ("4", "")]
    body = "".join(envelope(*each) for each in records)
    text = reply(f"<ListRecords>{body}<resumptionToken>next</resumptionToken></ListRecords>")
    bare = harvest_text(tmp_path, text, record="mods")
    assert (list(bare.records), list(bare.failures), bare.deleted) == (["1", "2"], ["3"], ["4"])
    assert bare.records["2"] == MODS
    assert "more pages" in bare.warnings[0]
    kept = harvest_text(tmp_path, text, record="mods:mods", keep_header=True)
    assert "<identifier>2</identifier>" in kept.records["2"]
    for path, expected in {"@ID": ["m"], "oai:header/oai:identifier": ["1", "2"]}.items():
        assert list(harvest_text(tmp_path, text, record="mods", id=path).records) == expected


def test_what_may_be_a_mistake_is_warned_of(tmp_path):
    files = {"a.xml": reply('<error code="noRecordsMatch"/>'), "b.xml": "<modsCollection/>"}
    harvested = harvest_xml(write(tmp_path, files))
    empty, hashed, collection = harvested.warnings
    assert ("no records" in empty, "hash" in hashed, "`record`" in collection) == (True,) * 3
    assert len(harvested.facts) == 1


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


CONTENT = st.recursive(
    st.sampled_from(["", "text é", "\n", "<!--c-->", "<?p?>", "<![CDATA[<r>]]>", "&e;"]),
    lambda inner: st.builds(
        "<{0}>{1}{2}</{0}>{3}".format, st.sampled_from("rx"), inner, inner, inner
    ),
)


@settings(max_examples=60)
@given(CONTENT, st.integers(1, 30))
def test_streaming_finds_what_a_whole_tree_holds_wherever_chunks_end(content, size):
    data = f'<!DOCTYPE all [<!ENTITY e "a<r>b</r>c">]><all>{content * 2}</all>'.encode()
    chunks = (data[start : start + size] for start in range(0, len(data), size))
    pieces = streaming.pieces(chunks, data.decode(), ["r"], any_one)
    found = [serialize(each.element) for each in pieces]
    assert found == [serialize(each) for each in parse(data).xpath("//r[not(ancestor::r)]")]


def any_one(element):
    return True


def test_what_is_no_record_is_not_kept():
    start = streamable("<!DOCTYPE all [<!-- It's ours. -->]><all><box>")
    chunks = [start.encode(), *[b"<x>text</x>text" * 100] * 50, b"<r/>\n", b"</box></all>"]
    sizes = [
        len(serialize(each.element.getroottree().getroot()))
        for each in streaming.pieces(chunks, start, ["r"], any_one)
    ]
    assert sizes == [len("<all><box><r/>\n</box></all>")]


def test_real_records_and_replies_are_read(shared):
    records = harvest_xml(shared, "data/records")
    assert records.failures == {}
    assert [fact.enveloped for fact in records.facts] == [True] * 6
    for keys in ({}, {"record": "mods"}):
        replies = harvest_xml(shared, "data/oai", **keys)
        assert (len(replies.records), replies.failures) == (260, {})
