import pytest

from stook_records import Finding
from stook_rules.bundles.pack import collect
from stook_rules.bundles.unpack import unpack
from stook_rules.errors import RulesError
from stook_rules.schematron import check_all, load_schematron
from tests.libs.rules.markup import SCH, pattern, schema, stylesheet

RECORD = """<r xmlns:p="urn:p">
<a k="1">one</a>
<!-- note --><a k="2">two</a>
<p:b>é😀</p:b>
</r>"""
ALWAYS = '<report test="true()"/>'
XSLT2 = 'queryBinding="xslt2"'


def saying(select: str) -> str:
    return f'<report test="true()"><value-of select="{select}"/></report>'


@pytest.fixture
def check(write):
    def findings(body, attributes="", files=None):
        folder = write({"v/a.sch": schema(body, attributes), **(files or {})})
        return load_schematron(folder, "v/a.sch").check(["<other/>", RECORD])[1]

    return findings


def test_a_finding_says_what_and_where(check):
    findings = check(
        '<ns prefix="q" uri="urn:p"/>'
        + pattern(
            "q:b",
            '<assert id="B" test="@k" role="WARN" diagnostics="d e"> <name/>\n has <emph>no</emph> '
            'key: <value-of select="."/></assert>',
        )
        + '<diagnostics><diagnostic id="e">Or drop <name/>.</diagnostic>'
        '<diagnostic id="d">(Add one.)</diagnostic></diagnostics>'
    )
    message = "p:b has no key: é😀 (Add one.) Or drop p:b."
    assert findings == [Finding("v/a.sch", "B", "d e", "warning", message, "/r/p:b", 4)]


@pytest.mark.parametrize(
    ("context", "places"),
    [
        ("/", [("/", 1)]),
        ("//*", [("/r", 1), ("/r/a[1]", 2), ("/r/a[2]", 3), ("/r/p:b", 4)]),
        ("@k", [("/r/a[1]/@k", 2), ("/r/a[2]/@k", 3)]),
        ("a[2]/text()", [("/r/a[2]/text()", 3)]),
        ("comment()", [("/r/comment()", 1)]),
        ("a[. = 'one' or . = '|'] | /r", [("/r", 1), ("/r/a[1]", 2)]),
        ("r / a[last()]", [("/r/a[2]", 3)]),
        ("/a", []),
        ("*[@k = count(current()/preceding-sibling::a) + 1]", [("/r/a[1]", 2), ("/r/a[2]", 3)]),
        ("@*[current() = 2] | /", [("/", 1), ("/r/a[2]/@k", 3)]),
        ("r/text()[2]", [("/r/text()[2]", 1)]),
    ],
)
def test_a_context_fires_at_each_place_that_it_matches(check, context, places):
    assert [(each.location, each.line) for each in check(pattern(context, ALWAYS))] == places


def test_only_the_first_matching_rule_of_a_pattern_applies(check):
    findings = check(
        f'<pattern><rule context="a[1]"/><rule id="second" context="a">{ALWAYS}</rule></pattern>'
        f'<pattern id="next"><rule context="a[1]">{ALWAYS * 2}</rule></pattern>\n'
        + pattern("r", ALWAYS * 2)
    )
    assert [(each.rule, each.location) for each in findings] == [
        ("second#1", "/r/a[2]"),
        ("next#1", "/r/a[1]"),
        ("next#2", "/r/a[1]"),
        ("v/a.sch:3", "/r"),
        ("v/a.sch:3#2", "/r"),
    ]
    assert {(each.message, each.severity) for each in findings} == {("true()", "error")}


def test_a_role_gives_the_severity(check):
    roles = ["", 'role="fatal"', 'role="odd"', 'role="Caution"']
    asserts = "".join(f'<assert test="false()" {role}/>' for role in roles)
    findings = check(f'<pattern><rule context="r" role="hint">{asserts}</rule></pattern>')
    assert [each.severity for each in findings] == ["info", "error", "error", "warning"]


@pytest.mark.parametrize(
    ("body", "attributes", "messages"),
    [
        (pattern("r", saying("concat(a, '1' + 1)")), "", ["one2"]),
        (pattern("r", saying("a ! xs:integer(@k)")), XSLT2, ["1 2"]),
        (
            '<let name="s" value="count(//a)"/><pattern><let name="p" value="$s + 1"/>'
            f'<rule context="a[@k = $s]"><let name="r" value="$p + @k"/>{saying("$r")}</rule>'
            "</pattern>",
            "",
            ["5"],
        ),
        (
            '<let name="c"><c xmlns="" k="2">deux</c></let>'
            + pattern("a[2]", saying("$c/c[@k = current()/@k]")),
            XSLT2,
            ["deux"],
        ),
        (
            '<phase id="f"><active pattern="on"/><let name="v" value="7"/></phase>'
            f'<pattern id="on"><rule context="r">{saying("$v")}</rule></pattern>'
            + pattern("r", ALWAYS),
            'defaultPhase="f"',
            ["7"],
        ),
        (
            f'<pattern><rule abstract="true" id="base">{saying("@k")}</rule>'
            '<rule context="a"><extends rule="base"/></rule></pattern>',
            "",
            ["1", "2"],
        ),
        (
            f'<pattern abstract="true" id="t"><rule context="$e">{saying("$ee")}</rule></pattern>'
            '<pattern is-a="t"><param name="e" value="a"/><param name="ee" value="@k"/></pattern>',
            "",
            ["1", "2"],
        ),
        (
            '<xsl:key name="k" match="a" use="@k"/>' + pattern("r", saying("key('k', '2')")),
            "",
            ["two"],
        ),
        (
            '<ns prefix="f" uri="urn:f"/><let name="n" value="2"/><xsl:function name="f:times">'
            '<xsl:param name="x"/><xsl:sequence select="$x * $n"/></xsl:function>'
            + pattern("a", saying("f:times(@k)")),
            XSLT2,
            ["2", "4"],
        ),
        (
            '<let name="b" value="$a + 1"/><xsl:variable name="a" select="count(//a)"/>'
            '<pattern><let name="d" value="$c * 2"/><let name="c" value="$b"/></pattern>'
            + pattern("r", saying("$d")),
            "",
            ["6"],
        ),
        (
            '<let name="n" as="xs:integer" value="//a[2]/@k"/>'
            + pattern("r", saying("map {2: 'two'}($n) => upper-case()")),
            'queryBinding="xslt3"',
            ["TWO"],
        ),
        (
            f'<pattern><rule abstract="true" id="base">{saying("@k")}</rule></pattern>'
            + pattern("a[1]", '<extends rule="base"/>'),
            "",
            ["1"],
        ),
        (
            pattern("a[1]", '<report test="1"><name path=".."/> <name path="name()"/></report>'),
            "",
            ["r a"],
        ),
    ],
    ids=[
        "XPath 1",
        "XPath 2",
        "let",
        "let with content",
        "phase",
        "abstract rule",
        "abstract pattern",
        "key",
        "function",
        "lets in any order and from another pattern",
        "XPath 3 and a typed let",
        "abstract rule of another pattern",
        "name",
    ],
)
def test_each_feature_of_schematron_gives_its_messages(check, body, attributes, messages):
    assert [each.message for each in check(body, attributes)] == messages


def test_an_included_rule_looks_up_files_beside_itself(check):
    rule = saying("document('codes.xml')")
    files = {
        "v/parts/p.sch": f'<pattern {SCH}><rule context="r">{rule}</rule></pattern>',
        "v/parts/codes.xml": "<c>found</c>",
    }
    [finding] = check('<include href="parts/p.sch"/>', files=files)
    assert (finding.file, finding.message) == ("v/parts/p.sch", "found")


def test_a_schema_may_include_a_stylesheets_functions(check):
    function = '<xsl:function name="Q{urn:f}two"><xsl:sequence select="2"/></xsl:function>'
    body = '<xsl:include href="f.xsl"/>' + pattern("r", saying("Q{urn:f}two()"))
    assert check(body, XSLT2, {"v/f.xsl": stylesheet(function)})[0].message == "2"


def test_a_pattern_for_other_documents_finds_them_in_the_bundle(write, tmp_path):
    body = (
        """<pattern documents="concat('parts/', /r/@part, '.xml')">"""
        f'<rule context="c">{saying(".")}</rule></pattern>'
    )
    folder = write({"v/a.sch": schema(body), "v/parts/x.xml": "<p><c>found</c></p>"})
    loaded = load_schematron(unpack(collect(folder, ["v/a.sch"]), tmp_path), "v/a.sch")

    [finding], missing = loaded.check(['<r part="x"/>', '<r part="y"/>'])

    assert (finding.message, finding.line) == ("found", None)
    assert finding.location == 'doc("v/parts/x.xml")/Q{}p[1]/Q{}c[1]'
    assert missing.reason.startswith("v/a.sch, line 2: ")


def test_findings_among_many_siblings_have_their_places(write):
    body = pattern("d | d/@k | d/text()", ALWAYS) + pattern("/ | z", ALWAYS)
    loaded = load_schematron(write({"a.sch": schema(body, XSLT2)}), "a.sch")
    components = '<c><e><e/></e><d k="1">t</d></c><!-- -->\n' * 300

    for findings in loaded.check([f"<r><h/><dsc>{components}</dsc><z/></r>"] * 2):
        assert [(each.location, each.line) for each in findings] == [
            *(
                (f"/r/dsc/c[{n}]/d{end}", n)
                for n in range(1, 301)
                for end in ("", "/@k", "/text()")
            ),
            ("/", 1),
            ("/r/z", 301),
        ]


def test_a_schema_in_the_namespace_of_schematron_1_5_is_read(write):
    text = f'<schema xmlns="http://www.ascc.net/xml/schematron">{pattern("a", ALWAYS)}</schema>'
    assert len(load_schematron(write({"a.sch": text}), "a.sch").check([RECORD])[0]) == 2


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ('<assert test="a["/>', "Unexpected token"),
        ('<assert test="x:a"/>', "<ns prefix="),
        ('<assert test="nothing()"/>', "nothing()"),
        ('<assert test="$gone"/>', "$gone"),
        ("<assert/>", 'needs the attribute "test"'),
        ('<asert test="a"/>', "<asert> is not supported in <rule>"),
        ('<assert test="a" properties="p"/>', 'no property "p"'),
        ('</rule><rule context="a" visit-each="b">', '"visit-each" of <rule> is not supported'),
        ('<let name="v" value="1"/><let name="v" value="2"/>', "$v is already defined"),
        ('</rule><rule context="a[current() = ]">', "Unexpected token"),
        ('<assert test="a" diagnostics="d"/>', 'no diagnostic "d"'),
        ('<extends rule="gone"/>', 'no abstract rule "gone"'),
        ('</rule><rule context="a[">', "Unexpected token"),
    ],
)
def test_a_mistake_names_its_line_in_the_schema(check, line, problem):
    part = f'<pattern {SCH}>\n<rule context="r">\n{line}\n</rule></pattern>'
    with pytest.raises(RulesError) as raised:
        check('<include href="p.sch"/>', files={"v/p.sch": part})
    assert str(raised.value).startswith("v/p.sch, line 3: ")
    assert problem in str(raised.value)


def test_another_query_binding_is_refused(check):
    with pytest.raises(RulesError, match='queryBinding "stx" is not supported'):
        check("", 'queryBinding="stx"')


@pytest.mark.parametrize("declaration", ["", '<xsl:key name="k" match="a" use="."/>'])
def test_schemas_checked_together_do_not_affect_each_other(write, declaration):
    folder = write(
        {
            "a.sch": schema(pattern("r", '\n<assert test="xs:integer(@n) gt 1"/>'), XSLT2),
            "b.sch": schema(declaration + pattern("r", saying("concat(*, @n)"))),
        }
    )
    paths, records = ["a.sch", "b.sch"], ['<r n="1"><a/><a/></r>', '<r n="x"/>', "<r>"]

    first, second = check_all(folder, paths, records)

    assert [first, second] == [load_schematron(folder, path).check(records) for path in paths]
    assert first[1].reason.startswith("a.sch, line 3: ")
    assert [verdict[0].message for verdict in second[:2]] == ["1", "x"]
    assert "not well-formed" in second[2].reason
    assert check_all(folder, [], records) == []


def test_a_subject_moves_a_finding_only_to_a_node(check):
    reports = "".join(f'<report test="1" subject="{each}"/>' for each in ("a[2]", "gone", "name()"))
    assert [each.location for each in check(pattern("r", reports))] == ["/r/a[2]", "/r", "/r"]
