import os
import pickle
import subprocess
import sys

import pytest

from stook_rules.errors import RecordError, RulesError
from stook_rules.xslt.stylesheet import load_stylesheet
from tests.libs.rules.markup import XSL, showing, stylesheet

RECORD = '<r xmlns:p="urn:p"> <a k="1">é😀</a> <b> </b> <a k="2">&lt;2</a> </r>'
NEIGHBOUR = '<r><a k="1">other</a></r>'


def root(body: str) -> str:
    return f'<xsl:template match="/">{body}</xsl:template>'


BATCHED = {
    "strip-space": (
        stylesheet(
            '<xsl:strip-space elements="*"/><xsl:preserve-space elements="b"/>'
            + showing("count(r/text()), count(//b/text())")
        ),
        "<o>0 1</o>",
    ),
    "space kept": (stylesheet(showing("count(r/text())")), "<o>4</o>"),
    "key": (
        stylesheet('<xsl:key name="k" match="a" use="@k"/>' + showing("key('k', '1')")),
        "<o>é😀</o>",
    ),
    "focus": (stylesheet(showing("position(), last()")), "<o>1 1</o>"),
    "base URI": (stylesheet(showing("base-uri(/)")), "<o>urn:stook:record</o>"),
    "generate-id": (
        stylesheet(
            '<xsl:strip-space elements="*"/>'
            + showing("(//a, //a[1], //a[1]/@k, //a[1]/text(), /) ! generate-id()")
        ),
        "<o>d0e1 d0e2 d0e1 d0e3 d0e4 d0e5</o>",
    ),
    "default mode": (
        stylesheet(
            root("<o/>") + '<xsl:template match="/" mode="#unnamed"><wrong/></xsl:template>',
            'version="3.0" default-mode="m:m" xmlns:m="urn:m" exclude-result-prefixes="m"',
        ),
        "<o/>",
    ),
    "simplified": (f'<o {XSL} xsl:version="1.0"><xsl:value-of select="//a"/></o>', "<o>é😀</o>"),
    "XSLT 1.0": (stylesheet(showing("concat(//a, '1' + 1)"), 'version="1.0"'), "<o>é😀2</o>"),
    "encoding, indent and doctype": (
        stylesheet(
            '<xsl:output encoding="ISO-8859-1" indent="yes" doctype-system="o" standalone="yes"/>'
            + root('<o><i><xsl:value-of select="//a[1]"/></i></o>')
        ),
        "<o><i>é😀</i></o>",
    ),
    "html": (stylesheet(root("<html><br/></html>")), "<html><br/></html>"),
    "text": (stylesheet('<xsl:output method="text"/>' + root("a &amp; b")), None),
    "nothing": (stylesheet(root("")), None),
    "prefixes": (
        stylesheet(root('<x:o xmlns:x="urn:x" xmlns:y="urn:x"><y:i a="&quot;&#10;"/></x:o>')),
        '<x:o xmlns:x="urn:x" xmlns:y="urn:x"><y:i a="&#34;&#xA;"/></x:o>',
    ),
    "text around the root": (stylesheet(root("x<xsl:comment>c</xsl:comment><o/>y")), "<o/>"),
    "several roots": (
        stylesheet(root("<o/><o/>")),
        RecordError("a.xsl: The output has 2 root elements, and a record has one."),
    ),
    "lookup": (stylesheet(showing("doc('lookup.xml')")), "<o>found</o>"),
    "shadowed global that reads the record": (
        stylesheet(
            '<xsl:variable name="g" select="//a"/>'
            + root('<xsl:variable name="g"><o/></xsl:variable><xsl:copy-of select="$g"/>')
        ),
        "<o/>",
    ),
    "environment": (stylesheet(showing("environment-variable('PATH')")), "<o/>"),
}
SINGLE = {
    "global that reads the record": (
        stylesheet('<xsl:variable name="g" select="//a[1]"/>' + showing("$g")),
        "<o>é😀</o>",
    ),
    "global that uses a key": (
        stylesheet(
            '<xsl:key name="k" match="a" use="@k"/>'
            "<xsl:variable name=\"g\" select=\"key('k', '1')\"/>" + showing("$g, $g")
        ),
        "<o>é😀 é😀</o>",
    ),
    "global that hides its failure": (
        stylesheet(
            '<xsl:variable name="g"><xsl:try select="string(//a[1])"><xsl:catch/></xsl:try>'
            "</xsl:variable>" + showing("$g")
        ),
        "<o>é😀</o>",
    ),
    "global in a match pattern": (
        stylesheet(
            '<xsl:variable name="g" select="//a[1]/@k"/><xsl:template match="text()"/>'
            '<xsl:template match="a[@k = $g]"><o/></xsl:template>'
        ),
        "<o/>",
    ),
    "document URI": (stylesheet(showing("document-uri(/)")), "<o>urn:stook:record</o>"),
    "CDATA": (
        stylesheet('<xsl:output cdata-section-elements="o"/>' + showing("//a[2]")),
        "<o><![CDATA[<2]]></o>",
    ),
    "character map": (
        stylesheet(
            '<xsl:character-map name="m"><xsl:output-character character="é" string="e"/>'
            '</xsl:character-map><xsl:output use-character-maps="m"/>' + showing("//a[1]")
        ),
        "<o>e😀</o>",
    ),
    "unescaped output": (
        stylesheet(root('<o><xsl:text disable-output-escaping="yes">&lt;i/></xsl:text></o>')),
        "<o><i/></o>",
    ),
}


@pytest.mark.parametrize("case", [*BATCHED, *SINGLE])
def test_a_batch_gives_what_single_calls_give(write, case):
    text, expected = (BATCHED | SINGLE)[case]
    loaded = load_stylesheet(write({"a.xsl": text, "lookup.xml": "<l>found</l>"}), "a.xsl")
    records = [NEIGHBOUR, RECORD, NEIGHBOUR]

    outputs = loaded.apply(records)

    assert outputs[1] == expected
    assert outputs == loaded.apply_singly(records)
    assert loaded.batched == (case in BATCHED)


@pytest.mark.parametrize("needs_single_calls", [False, True])
@pytest.mark.parametrize(
    ("instruction", "problem"),
    [
        ('<xsl:value-of select="1 idiv count(x)"/>', "Integer division by zero"),
        ('<xsl:message terminate="yes">No <b>é</b>.</xsl:message>', "The rule stopped: No é."),
        ("<xsl:copy-of select=\"doc('gone.xml')\"/>", "processing parts/gone.xml"),
        ('<i><xsl:apply-templates select="."/></i>', "Too many nested"),
    ],
)
def test_an_error_fails_only_its_record(write, capfd, instruction, problem, needs_single_calls):
    one = "count(/*)" if needs_single_calls else "1"
    variable = f'<xsl:variable name="one" select="{one}"/>'
    template = root('<o><xsl:apply-templates select="*[$one]"/></o>')
    folder = write(
        {
            "a.xsl": stylesheet(f'<xsl:include href="parts/a.xsl"/>{variable}{template}'),
            "parts/a.xsl": stylesheet(f'<xsl:template match="bad">\n{instruction}</xsl:template>'),
        }
    )
    loaded = load_stylesheet(folder, "a.xsl")
    records = ["<good/>", "<bad/>", "<good/>"]

    before, failed, after = loaded.apply(records)

    assert before == after == "<o/>"
    assert failed.reason.startswith("parts/a.xsl, line 3: ")
    assert problem in failed.reason
    assert folder.parent.name not in failed.reason
    assert loaded.apply_singly(records)[1] == failed
    assert loaded.batched != needs_single_calls
    assert capfd.readouterr().err == ""


def test_an_error_in_a_global_names_its_line(write):
    text = stylesheet(
        '<xsl:variable name="g">\n<xsl:if test="/bad"><xsl:message terminate="yes">No.'
        "</xsl:message></xsl:if></xsl:variable>" + showing("$g")
    )
    outputs = load_stylesheet(write({"a.xsl": text}), "a.xsl").apply(["<bad/>", "<good/>"])
    assert outputs == [RecordError("a.xsl, line 3: The rule stopped: No."), "<o/>"]


def test_deep_or_long_records_are_read_and_malformed_ones_fail_alone(write):
    folder = write({"a.xsl": stylesheet(showing("string-length()")), "other.txt": "text"})
    loaded = load_stylesheet(folder, "a.xsl")
    records = [
        "<r>" * 300 + "</r>" * 300,
        f"<r>{'&amp;' * 100_001}</r>",
        '<!DOCTYPE r [<!ENTITY e "abc">]><r>&e;</r>',
        f'<!DOCTYPE r [<!ENTITY e SYSTEM "{(folder / "other.txt").as_uri()}">]><r>&e;</r>',
        "<r>",
        "<r/>\0",
        "",
    ]

    outputs = loaded.apply(records)

    assert outputs[:3] == ["<o>0</o>", "<o>100001</o>", "<o>3</o>"]
    assert all(each.reason.startswith("The record is not well-formed") for each in outputs[3:])
    assert outputs == loaded.apply_singly(records)


def test_no_records_give_no_outputs(write):
    assert load_stylesheet(write({"a.xsl": stylesheet(showing("."))}), "a.xsl").apply([]) == []


@pytest.mark.parametrize(
    ("mistake", "problem"),
    [
        ("<xsl:valu-of/>", "xsl:valu-of"),
        ('<xsl:value-of select="$gone"/>', "$gone"),
        ('<xsl:value-of select="a[&#10;1 +]"/>', "Unexpected token"),
        ('<xsl:result-document href="out.xml"/>', "xsl:result-document is disabled"),
        ("<a b></a>", "not well-formed"),
    ],
)
def test_a_mistake_names_the_file_that_holds_it(write, mistake, problem):
    folder = write(
        {
            "t/a.xsl": stylesheet('<xsl:include href="parts/a.xsl"/>\n<xsl:template match="b"/>'),
            "t/parts/a.xsl": stylesheet(root(f"\n{mistake}\n")),
        }
    )
    with pytest.raises(RulesError) as raised:
        load_stylesheet(folder, "t/a.xsl")

    assert str(raised.value).startswith("t/parts/a.xsl, line 3: ")
    assert problem in str(raised.value)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_saxon_starts_on_first_use_and_in_any_locale(tmp_path):
    (tmp_path / "a.xsl").write_text(stylesheet(showing("., 'ñ'")), encoding="utf-8")
    script = f"""
import pathlib, sys
from stook_rules import schematron
from stook_rules.bundles import pack
from stook_rules.saxon import xpath
from stook_rules.xslt import stylesheet
assert "saxonche" not in sys.modules
loaded = stylesheet.load_stylesheet(pathlib.Path(sys.argv[1]), "a.xsl")
records = [{"<r>é😀</r>"!a}]
assert loaded.apply(records) == loaded.apply_singly(records) == [{"<o>é😀 ñ</o>"!a}]
"""
    environment = os.environ | {"LC_ALL": "C"}
    subprocess.run([sys.executable, "-c", script, tmp_path], env=environment, check=True)
