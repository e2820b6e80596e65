"""Batches index a stylesheet's lookup tables, and single calls do not."""

from xml.sax.saxutils import quoteattr

import pytest

from stook_rules.bundles.files import with_includes
from stook_rules.xslt.lookup_index import LookupIndex
from stook_rules.xslt.stylesheet import load_stylesheet
from tests.libs.rules.markup import XS, stylesheet

VALUES = ["a", "A", "a", " a ", "", "1", "01", "1.0", "true", "é", "e\u0301", "a<i>b</i>"]
ROWS = "".join(f'<p:row n="{n}">{value}</p:row>' for n, value in enumerate(VALUES))
TABLES = (
    '<xsl:variable name="space" select="codepoints-to-string(32)"/>'
    f'<xsl:param name="t">{ROWS}<p:other n="o">a</p:other>'
    '<p:group><p:row n="deep">a</p:row></p:group></xsl:param>'
    f'<xsl:variable name="bare">{ROWS.replace("p:", "")}</xsl:variable>'
    f'<xsl:variable name="groups" as="element()*">{f"<p:row>{ROWS}</p:row>" * 10}</xsl:variable>'
)
RECORDS = [f"<r><v>{value}</v><v>A</v></r>" for value in [*VALUES, "ab", "missing"]]
WANTED = ["string(r/v[1])", "r/v[1]", "r/v", "()", "xs:anyURI('a')"]

INDEXED = [
    "$t/p:row[. = $w]/@n",
    "$t/p:row[(.=$w)]/@n",
    "$bare/row[. = $w]/@n",
    "$groups/p:row[. = $w]/@n",
    "$t/p:row[. = lower-case(normalize-space($w))]/@n",
    "r/$t/p:row[. = $w]/@n",
    "$w = $t/p:row",
    "r and $w = $t/p:row or not($w=$bare/row)",
    "r/v[$w = $t/p:row]",
    "r and$t/p:row[. = $w]",
]
LEFT_ALONE = [
    "$w != $t/p:row",
    "$t/p:other[. = $w]/@n",
    "$t/row[. = $w]/@n",
    "$t/p:row[. = $w or . = 'A']/@n",
    "$t/p:row[. = normalize-space(.)]/@n",
    "$groups/p:row[. = $w][1]/@n",
    "$w = $t/p:row/@n",
    "$w = $t/p:row[2]",
    "r/v[2] | r/v[1]/$w = $t/p:row",
    "'$t/p:row[. = $w]'",
    "(: ' :) concat('$t/p:row[. = $w]', '')",
]


def looking_up(expressions, attributes):
    """Each expression's value for each kind of wanted value."""
    shown = "".join(
        f'<i><xsl:variable name="w" select="{wanted}"/>'
        f"<xsl:value-of select={quoteattr(f'string-join(({each}) ! string(), $space)')}/></i>"
        for each in expressions
        for wanted in (["r/v[1]"] if "lower-case" in each or "|" in each else WANTED)
    )
    body = f'{TABLES}<xsl:template match="/"><o>{shown}</o></xsl:template>'
    return stylesheet(body, f'xmlns:p="urn:p" {XS} {attributes}')


def is_indexed(folder):
    [file] = with_includes(folder, "a.xsl")
    LookupIndex([file]).index(file.root)
    return "urn:stook" in "".join(file.root.xpath("//@select"))


@pytest.mark.parametrize(
    "attributes",
    [
        'version="3.0"',
        'version="1.0"',
        'version="3.0" default-collation="http://www.w3.org/2013/collation/UCA?strength=primary"',
    ],
)
def test_an_indexed_table_gives_what_a_plain_one_does(write, attributes):
    loaded = load_stylesheet(
        write({"a.xsl": looking_up(INDEXED + LEFT_ALONE, attributes)}), "a.xsl"
    )

    outputs = loaded.apply(RECORDS)

    assert loaded.batched
    assert outputs == loaded.apply_singly(RECORDS)
    assert "<i>0 " in outputs[0]


@pytest.mark.parametrize("version", ["1.0", "3.0"])
@pytest.mark.parametrize("wanted", ["count(r)", "r/v = 'a'"])
def test_numbers_and_booleans_compare_as_they_did(write, wanted, version):
    rows = "".join(f'<row n="{n}">{"01"[n % 2]}</row>' for n in range(10))
    body = (
        f'<xsl:variable name="t">{rows}</xsl:variable><xsl:template match="/"><o>'
        f'<xsl:variable name="w" select="{wanted}"/>'
        '<xsl:value-of select="count($t/row[. = $w])"/></o></xsl:template>'
    )
    folder = write({"a.xsl": stylesheet(body, f'version="{version}"')})
    loaded = load_stylesheet(folder, "a.xsl")

    outputs = loaded.apply(RECORDS)

    assert loaded.batched
    assert is_indexed(folder)
    assert outputs == loaded.apply_singly(RECORDS)
    assert outputs[0] in ("<o>5</o>", "<o>10</o>")


def test_a_variable_that_hides_a_table_is_read_as_it_is_written(write):
    body = (
        f'{TABLES}<xsl:template match="/"><o><xsl:variable name="bare" select="r/none"/>'
        '<xsl:variable name="w" select="xs:integer(r/v[2])"/>'
        '<xsl:value-of select="count($bare/row[. = $w])"/></o></xsl:template>'
    )
    attributes = f'xmlns:p="urn:p" {XS} version="3.0" exclude-result-prefixes="#all"'
    loaded = load_stylesheet(write({"a.xsl": stylesheet(body, attributes)}), "a.xsl")

    assert loaded.apply(RECORDS) == ["<o>0</o>"] * len(RECORDS)


def test_a_parameter_that_replaces_a_table_fails_at_the_lookups_line(write):
    source = looking_up(["$t/p:row[. = $w]"], 'version="3.0"').replace("<i>", "\n<i>", 1)
    loaded = load_stylesheet(write({"a.xsl": source}), "a.xsl", {"t": "text"})

    assert loaded.apply(RECORDS)[0].reason.startswith("a.xsl, line 3: ")


@pytest.mark.parametrize("expression", INDEXED + LEFT_ALONE)
def test_only_plain_lookups_are_indexed(write, expression):
    folder = write({"a.xsl": looking_up([expression], 'version="3.0"')})
    assert is_indexed(folder) == (expression in INDEXED)
