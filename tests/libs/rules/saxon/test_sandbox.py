"""Rules read their own bundle and nothing else. Every target is a file or server made here."""

import socket
from xml.sax.saxutils import escape

import pytest

from stook_records.errors import InvalidError
from stook_rules.errors import RecordError, RulesError
from stook_rules.saxon.xpath import compile_id_path
from stook_rules.schematron import check_all
from stook_rules.xslt.stylesheet import load_stylesheet
from tests.libs.rules.markup import pattern, schema, showing, stylesheet

FILES = {
    "l.xml": "<l>WORD</l>",
    "l.txt": "WORD",
    "ł日.xml": "<l>WORD</l>",
    "l.json": '"WORD"',
    "l.dtd": '<!ENTITY e "WORD">',
    "a é(1).xml": "<l>WORD</l>",
    "łódź日.txt": "WORD",
    "typed.xml": '<!DOCTYPE l SYSTEM "l.dtd"><l>&e;</l>',
}
# Each reads from the folder that the record's text names.
READS = {
    "doc": "doc(. || 'l.xml')",
    "odd-name": "doc(. || 'a é(1).xml')",
    "foreign-name": "unparsed-text(. || 'łódź日.txt')",
    "foreign-doc": "doc(. || 'ł日.xml')",
    "dtd": "doc(. || 'typed.xml')",
    "document": "document(. || 'l.xml')",
    "text": "unparsed-text(. || 'l.txt')",
    "lines": "unparsed-text-lines(. || 'l.txt')",
    "json": "json-doc(. || 'l.json')",
    "reference": "(. || 'l.xml') ! doc#1(.)",
    "doc-available": "if (doc-available(. || 'l.xml')) then 'ours' else error()",
    "text-available": "if (unparsed-text-available(. || 'l.txt')) then 'ours' else error()",
}


def files(word, folder=""):
    return {folder + name: text.replace("WORD", word) for name, text in FILES.items()}


@pytest.fixture
def outside(tmp_path):
    (folder := tmp_path / "outside").mkdir()
    for name, text in files("secret").items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def server():
    """An address at which nobody may call."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_record_can_name_only_files_of_the_bundle(write, outside, server):
    reads = {name: f'<xsl:value-of select="{read}"/>' for name, read in READS.items()}
    reads["source"] = (
        '<xsl:source-document href="{.}l.xml"><xsl:value-of select="."/></xsl:source-document>'
    )
    body = "".join(f'<xsl:template match="{k}"><o>{v}</o></xsl:template>' for k, v in reads.items())
    rules = {"a.xsl": stylesheet('<xsl:import href="t/b.xsl"/>'), "t/b.xsl": stylesheet(body)}
    folder = write(rules | files("ours", "codes/"))
    (folder / "link").symlink_to(outside)
    (folder / "l.txt").symlink_to(outside / "l.txt")
    loaded = load_stylesheet(folder, "a.xsl")
    elsewhere = [
        *("../../outside/", "../%2e%2e/outside/", "../link/", "../", server),
        *(f"{outside}/", f"{outside.as_uri()}/", f"stook:{outside}/", f"jar:{server}a.zip!/"),
    ]
    ours = [f"<{name}>../codes/</{name}>" for name in reads]
    others = [f"<{name}>{escape(place)}</{name}>" for name in reads for place in elsewhere]

    for apply in (loaded.apply, loaded.apply_singly):
        assert apply(ours) == ["<o>ours</o>"] * len(ours)
        refused = apply(others)
        assert all(isinstance(each, RecordError) for each in refused)
        assert not any("secret" in each.reason for each in refused)
    assert refused[0].reason.startswith("t/b.xsl, line 2: ")
    assert refused[0].reason.endswith("The file is not among the rules.")


def test_parsed_text_reads_no_entity(write, outside, server):
    loaded = load_stylesheet(write({"a.xsl": stylesheet(showing("parse-xml(.)"))}), "a.xsl")
    texts = [
        text
        for at in (f"{outside.as_uri()}/", server)
        for text in (
            f'<!DOCTYPE l SYSTEM "{at}l.dtd"><l>&e;</l>',
            f'<!DOCTYPE l [<!ENTITY e SYSTEM "{at}l.txt">]><l>&e;</l>',
            f'<!DOCTYPE l [<!ENTITY % p SYSTEM "{at}l.dtd">%p;]><l>&e;</l>',
        )
    ]
    # Saxon sets up a parser that has succeeded once in another way than a new one.
    records = [f"<r>{escape(each)}</r>" for text in texts for each in ("<l>ours</l>", text)]

    for outputs in (loaded.apply(records), loaded.apply_singly(records)):
        assert set(outputs[::2]) == {"<o>ours</o>"}
        assert all(isinstance(each, RecordError) for each in outputs[1::2])


def test_a_stylesheet_reads_nothing_outside_while_it_compiles(write, outside):
    secret = f"{outside.as_uri()}/l.txt"
    (outside / "p.xml").write_text(
        '<serialization-parameters xmlns="http://www.w3.org/2010/xslt-xquery-serialization">'
        '<cdata-section-elements value="Q{}o"/></serialization-parameters>'
    )
    bodies = {
        "static.xsl": f'<xsl:variable name="v" static="yes" select="unparsed-text(\'{secret}\')"/>'
        + showing("$v"),
        "when.xsl": showing("'ours'")
        + f'<xsl:template match="/" priority="9" use-when="unparsed-text-available(\'{secret}\')">'
        "<secret/></xsl:template>",
        "output.xsl": f'<xsl:output parameter-document="{outside.as_uri()}/p.xml"/>'
        + showing("'ours'"),
    }
    folder = write({name: stylesheet(body) for name, body in bodies.items()})

    with pytest.raises(RulesError, match="prohibited"):
        load_stylesheet(folder, "static.xsl")
    assert load_stylesheet(folder, "when.xsl").apply(["<r/>"]) == ["<o>ours</o>"]
    assert "prohibited" in load_stylesheet(folder, "output.xsl").apply(["<r/>"])[0].reason


def test_one_bundle_cannot_read_another(write):
    text = stylesheet(showing("unparsed-text(.)"))
    folder = write({"1/a.xsl": text, "1/l.txt": "one", "2/a.xsl": text, "2/m.txt": "two"})
    first, second = (load_stylesheet(folder / name, "a.xsl") for name in "12")
    names = ("l.txt", "../1/l.txt", (folder / "1/l.txt").as_uri())

    assert first.apply(["<r>l.txt</r>"]) == ["<o>one</o>"]
    assert all(isinstance(e, RecordError) for e in second.apply([f"<r>{n}</r>" for n in names]))


def reporting(select):
    report = f'<report test="true()"><value-of select="{select}"/></report>'
    return schema(pattern("/*", report), 'queryBinding="xslt2"')


def naming_ours_and_theirs(outside):
    return ["<r>l.txt</r>", f"<r>{outside.as_uri()}/l.txt</r>"]


def test_a_schematron_reads_only_files_of_the_bundle(write, outside):
    folder = write({"a.sch": reporting("unparsed-text(.)")} | files("ours"))
    [[[finding], refused]] = check_all(folder, ["a.sch"], naming_ours_and_theirs(outside))
    assert finding.message == "ours"
    assert "prohibited" in refused.reason


def test_what_saxon_cannot_confine_is_refused_in_a_schematron(write):
    with pytest.raises(RulesError, match=r"b\.sch, line 2: collection\(\) is not allowed"):
        check_all(write({"b.sch": reporting("collection(.)")}), ["b.sch"], [])


def test_an_xpath_setting_reads_no_file_outside(outside):
    records = naming_ours_and_theirs(outside)
    assert "prohibited" in compile_id_path("unparsed-text(.)").evaluate(records, [{}] * 2)[1].reason


def test_what_saxon_cannot_confine_is_refused_in_an_xpath_setting():
    with pytest.raises(InvalidError, match=r"transform\(\) is not allowed"):
        compile_id_path("transform(map {})")


@pytest.mark.parametrize(
    ("instruction", "feature"),
    [
        ('<xsl:copy-of select="collection(.)"/>', "collection()"),
        ('<xsl:copy-of select=". => fn:uri-collection()"/>', "uri-collection()"),
        ("<xsl:copy-of select=\"(: ' (: :) :) transform (::) #1 (: ' :)\"/>", "transform()"),
        ('<xsl:copy-of select="1e0-transform(.)"/>', "transform()"),
        (
            "<o a=\"it's {Q{http://www.w3.org/2005/xpath-functions}transform(.)}'\"/>",
            "transform()",
        ),
        ("<o>{{'{'}', function-<!-- -->lookup(., 1)}'</o>", "function-lookup()"),
        ('<o xsl:use-when="exists(&hidden;(.))"/>', "collection()"),
        ('<xsl:evaluate xpath="."/>', "xsl:evaluate"),
        ('<xsl:copy-of _select="{$any}"/>', "The shadow attribute _select"),
    ],
)
def test_what_saxon_cannot_confine_is_refused(write, instruction, feature):
    module = '<!DOCTYPE x [<!ENTITY hidden "collection">]>' + stylesheet(
        f'<xsl:template match="/">\n{instruction}</xsl:template>',
        'version="3.0" expand-text="yes" xmlns:fn="http://www.w3.org/2005/xpath-functions"',
    )
    folder = write({"a.xsl": stylesheet('<xsl:include href="t/b.xsl"/>'), "t/b.xsl": module})
    with pytest.raises(RulesError) as raised:
        load_stylesheet(folder, "a.xsl")
    assert str(raised.value).startswith(f"t/b.xsl, line 3: {feature} is not allowed")


def test_the_same_words_are_free_elsewhere(write):
    text = '<!DOCTYPE x SYSTEM "l.dtd">' + stylesheet(
        '<xsl:function name="my:transform"><xsl:text>&e;</xsl:text></xsl:function>'
        '<xsl:template match="/"><o a="A collection (rare)">A collection (old): <xsl:value-of '
        "select=\"my:transform(), collection, 'collection()', document('')/*/@version\"/>"
        "</o></xsl:template>",
        'version="3.0" xmlns:my="urn:my" exclude-result-prefixes="my"',
    )
    assert load_stylesheet(write({"a.xsl": text} | files("ours")), "a.xsl").apply(["<r/>"]) == [
        '<o a="A collection (rare)">A collection (old): ours collection() 3.0</o>'
    ]
