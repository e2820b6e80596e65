import pytest

from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import parse
from tests.support.readers import harvest_text, harvest_xml, write

MODS = f'<mods xmlns="{NAMESPACES["mods"]}" ID="m"/>'


def reply(body):
    return f'<OAI-PMH xmlns="{NAMESPACES["oai"]}"><request/>{body}</OAI-PMH>'


def envelope(identifier, metadata):
    status = "" if metadata else ' status="deleted"'
    header = f"<header{status}><identifier>{identifier}</identifier></header>"
    return f"<record>{header}{metadata and f'<metadata>{metadata}</metadata>'}</record>"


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


@pytest.fixture
def saved_page():
    """An OAI-PMH reply with MODS, wrapped MODS, another format, a deleted record and a token."""
    records = [("1", MODS), ("2", f"<wrap>{MODS}</wrap>"), ("3", "<other/>"), ("4", "")]
    body = "".join(envelope(*each) for each in records)
    return reply(f"<ListRecords>{body}<resumptionToken>next</resumptionToken></ListRecords>")


def test_records_named_inside_an_oai_reply_take_their_ids_from_the_headers(tmp_path, saved_page):
    bare = harvest_text(tmp_path, saved_page, record="mods")
    assert (list(bare.records), list(bare.failures), bare.deleted) == (["1", "2"], ["3"], ["4"])
    assert bare.records["2"] == MODS


def test_a_saved_reply_that_has_more_pages_is_warned_of(tmp_path, saved_page):
    bare = harvest_text(tmp_path, saved_page, record="mods")
    assert "more pages" in bare.warnings[0]


def test_records_named_inside_an_oai_reply_can_keep_their_header(tmp_path, saved_page):
    kept = harvest_text(tmp_path, saved_page, record="mods:mods", keep_header=True)
    assert "<identifier>2</identifier>" in kept.records["2"]


def test_an_id_is_read_from_the_record_or_from_its_header(tmp_path, saved_page):
    for path, expected in {"@ID": ["m"], "oai:header/oai:identifier": ["1", "2"]}.items():
        assert list(harvest_text(tmp_path, saved_page, record="mods", id=path).records) == expected


def test_what_may_be_a_mistake_is_warned_of(tmp_path):
    files = {"a.xml": reply('<error code="noRecordsMatch"/>'), "b.xml": "<modsCollection/>"}
    harvested = harvest_xml(write(tmp_path, files))
    empty, hashed, collection = harvested.warnings
    assert ("no records" in empty, "hash" in hashed, "`record`" in collection) == (True,) * 3
    assert len(harvested.facts) == 1


def test_real_records_are_read(shared):
    records = harvest_xml(shared, "data/records")
    assert records.failures == {}
    assert [fact.enveloped for fact in records.facts] == [True] * 6


def test_real_replies_are_read(shared):
    for keys in ({}, {"record": "mods"}):
        replies = harvest_xml(shared, "data/oai", **keys)
        assert (len(replies.records), replies.failures) == (260, {})
