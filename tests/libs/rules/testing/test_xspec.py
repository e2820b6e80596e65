import shutil

import pytest

from stook_rules.testing import Totals, collect_tests, find_tests, run_tests
from tests.libs.rules.markup import write_files

STYLESHEET = """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:f="urn:f" exclude-result-prefixes="f" expand-text="yes">
  <xsl:param name="hub" select="'nobody'"/>
  <xsl:template match="a"><b n="{@n}" by="{$hub}"><c>{.}</c><d/></b></xsl:template>
  <xsl:template match="a" mode="m"><xsl:param name="p"/><xsl:param name="t" tunnel="yes"/>
    <m>{$p}{$t}</m></xsl:template>
  <xsl:template match="stop"><xsl:message terminate="yes">No.</xsl:message></xsl:template>
  <xsl:template match="copy"><xsl:copy-of select="node()"/></xsl:template>
  <xsl:template name="greet"><xsl:param name="who"/>Hello, {$who}</xsl:template>
  <xsl:template name="name">{name()}</xsl:template>
  <xsl:function name="f:minus"><xsl:param name="a"/><xsl:param name="b"/>
    <xsl:sequence select="$a - $b"/></xsl:function>
</xsl:stylesheet>"""

SCHEMATRON = """<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <ns prefix="n" uri="urn:n"/>
  <phase id="soft"><active pattern="notes"/></phase>
  <pattern><rule id="item" context="n:i">
    <assert id="full" test="text()">Fill it.</assert><assert test="not(@x)">No x.</assert>
  </rule></pattern>
  <pattern id="notes"><rule context="r">
    <report id="old" role="warning" test="@old">Old.</report>
  </rule></pattern>
</schema>"""

RULES = {"rules/a.xsl": STYLESHEET, "rules/a.sch": SCHEMATRON}
XSLT, SCH = 'stylesheet="../rules/a.xsl"', 'schematron="../rules/a.sch"'


def xspec(body, subject=XSLT):
    return (
        '<x:description xmlns:x="http://www.jenitennison.com/xslt/xspec" xmlns:f="urn:f" '
        f'xmlns:xs="http://www.w3.org/2001/XMLSchema" {subject}>\n{body}</x:description>'
    )


def scenario(body, label="s", more=""):
    return f'<x:scenario label="{label}" {more}>{body}</x:scenario>\n'


def expect(content="", more=""):
    return f'<x:expect label="e" {more}>{content}</x:expect>'


def copied(content):
    return f"<x:context><copy>{content}</copy></x:context>"


A = '<x:context><a n="1">one</a></x:context>'
MINUS = '<x:call function="f:minus"><x:param select="5"/><x:param select="3"/></x:call>'
TRUE = expect(more='test="true()"')

# What to run, an expectation that it meets, and one that it does not.
PAIRS = [
    (A, expect(more="test=\"b/c = 'one'\""), expect(more="test=\"b/c = 'two'\"")),
    (
        A,
        expect('<b by="us" n="1">\n<c>one</c> <d/></b>'),
        expect('<b by="us" n="1"><d/><c>one</c></b>'),
    ),
    (A, expect('<b by="..." n="1">...</b>'), expect('<b n="1">...</b>')),
    (A, expect('<b x:attrs="..." n="1">...<d/></b>'), expect('<b x:attrs="..." n="2">...</b>')),
    (A, expect('<b x:attrs="...">...</b>'), expect('<b x:attrs="...">...<c/><d/></b>')),
    (A, expect("<c>one</c>", 'test="b/c"'), expect('<c xmlns="urn:o">one</c>', 'test="b/c"')),
    (A, expect(more='test="b/z" select="()"'), expect(more='test="b/z"')),
    (A, expect(more='test="count(b)" select="1"'), expect(more='test="true()" select="true()"')),
    (A, expect(more='test="$x:context/@n = 1"'), expect(more='test="1 div 0 = 1"')),
    (
        A,
        expect(more='result-type="element(b)" test="true()"'),
        expect(more='result-type="text()" test="true()"'),
    ),
    (
        '<x:context href="é a.xml" select="//a"/>',
        expect(more='href="é a.xml" select="//c" test="b/c"'),
        expect(more='href="é a.xml"'),
    ),
    (
        '<x:context mode="m"><x:param name="p" select="1"/>'
        '<x:param name="t" tunnel="yes">2</x:param><a/></x:context>',
        expect("<m>12</m>"),
        expect("<m>12 </m>"),
    ),
    (
        '<x:call template="greet"><x:param name="who" select="$who"/></x:call>',
        expect("Hello, all"),
        expect(more="select=\"'Hello, all'\""),
    ),
    (A + '<x:call template="name"/>', expect("a"), expect("b")),
    (MINUS, expect(more='select="2"'), expect(more="select=\"'2'\"")),
    (MINUS, expect("2", 'as="xs:integer"'), expect("2")),
    (
        MINUS + '<x:variable name="twice" select="2 * $x:result"/>',
        expect(more='test="$twice = 4"'),
        expect(),
    ),
    (
        copied("<p><x:text> </x:text></p>"),
        expect("<p><x:text> </x:text></p>"),
        expect("<p> </p>"),
    ),
    (copied("<p><!--c--><?i j?></p>"), expect("<p><!--c--><?i ...?></p>"), expect("<p/>")),
    (
        copied('<p n="{1 + 1}" x:expand-text="yes">{$who}</p>'),
        expect('<p n="2">all</p>'),
        expect('<p n="2">{$who}</p>'),
    ),
    (
        copied('<t:text xmlns:t="http://www.w3.org/1999/XSL/Transform" n="1">a</t:text>'),
        expect(more='test="*:text/@n = 1"'),
        expect("a"),
    ),
]


def assert_pairs(results, pairs):
    assert [(each.name, each.status) for each in results] == [
        (f"{number} > e", status) for number in range(len(pairs)) for status in ("passed", "failed")
    ], results


def test_each_kind_of_expectation_can_pass_and_can_fail(run):
    body = '<x:param name="hub">us</x:param><x:variable name="who" select="\'all\'"/>'
    body += "".join(scenario("".join(pair), number) for number, pair in enumerate(PAIRS))
    sample = {"t/é a.xml": "<all><a>two</a><c>two</c></all>"}
    assert_pairs(run(RULES | sample | {"t/a.xspec": xspec(body)}), PAIRS)


def test_each_kind_of_expectation_of_a_schematron_can_pass_and_can_fail(run):
    bad = '<x:context><r old="" xmlns:m="urn:n"><m:i x="">a</m:i><m:i/><m:i/></r></x:context>'
    pairs = [
        ('assert id="full"', 'assert id="old"'),
        ('assert id="item"', 'assert id="full" role="warning"'),
        ('assert id="full" count="2"', 'assert id="full" count="1"'),
        ('assert id="full" location="r/n:i[2]"', 'assert id="full" location="r/n:i[1]"'),
        ('not-assert id="full" location="r/n:i[1]"', 'not-assert location="r/nothing"'),
        ('not-assert id="other"', "not-assert"),
        ('report role="warning"', 'report id="full"'),
        ('not-report id="full"', 'not-report id="old"'),
        ('rule id="item" count="3"', 'rule context="i"'),
        ('rule context="r"', "valid"),
    ]
    bodies = [bad + "".join(f'<x:expect-{each} label="e"/>' for each in pair) for pair in pairs]
    bodies += [
        bad + '<x:expect-report label="e">Old.</x:expect-report>'
        '<x:expect-report label="e">New.</x:expect-report>',
        bad + expect(more='test="exists(//*:failed-assert)"') + expect(more='test="empty(*)"'),
        scenario('<x:context><r old=""/></x:context><x:expect-valid label="e"/>', "")
        + scenario('<x:context><unknown/></x:context><x:expect-valid label="e"/>', ""),
    ]
    phased = '<x:param name="phase">soft</x:param>' + scenario(bad + "<x:expect-valid/>")
    *results, in_phase = run(
        RULES
        | {"t/a.xspec": xspec("".join(map(scenario, bodies, range(99))), SCH)}
        | {"t/b.xspec": xspec(phased, SCH)}
    )
    assert_pairs(results, bodies)
    assert in_phase.status == "passed"
    assert "assert full at /r/i[2]: Fill it." in results[1].details


def test_scenarios_inherit_share_and_wait(run):
    other = '<x:call><x:param position="2" select="$one"/></x:call>' + expect(more='select="4"')
    outer = (
        '<x:variable name="one" select="1"/><x:call function="f:minus">'
        '<x:param position="2" select="3"/><x:param position="1" select="5"/></x:call>'
        '<x:like label="two"/>' + scenario(other, "inner")
    )
    first = '<x:call><x:param select="9"/></x:call>' + expect(more='select="6"')
    outer += scenario(first, "first")
    broken = '<x:context href="missing.xml"/>' + expect(more='test="("')
    body = (
        '<x:import href="shared/b.xml"/>'
        + scenario(outer, "outer")
        + scenario(broken, "later", 'pending="No time"')
        + f"<x:pending>{scenario(broken, 'some day')}</x:pending>"
        + scenario(
            "<x:context><stop/></x:context>" + expect(more='test="exists(?err?code)"'),
            "caught",
            'catch="yes"',
        )
    )
    shared = '<x:import href="../a.xspec"/>'
    shared += scenario(expect(more='href="2.xml" select="xs:integer(.)"'), "two", 'shared="yes"')
    focus = scenario(A + TRUE, "blurred") + scenario(A + scenario(TRUE), "sharp", 'focus=""')
    files = {"t/a.xspec": xspec(body), "t/b.xspec": xspec(focus)}
    files |= {"t/shared/b.xml": xspec(shared, ""), "t/shared/2.xml": "<n>2</n>"}
    assert [(each.name, each.status, each.message) for each in run(RULES | files)] == [
        ("outer > e (t/shared/b.xml, line 2)", "passed", ""),
        ("outer > inner > e", "passed", ""),
        ("outer > first > e", "passed", ""),
        ("later > e", "pending", "No time"),
        ("some day > e", "pending", ""),
        ("caught > e", "passed", ""),
        ("blurred > e", "pending", 'The focus is on "sharp".'),
        ("sharp > s > e", "passed", ""),
    ]


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory, workers):
    """The results, by name, of one file's scenarios, of which all but the last fail."""
    bodies = {
        "stopped": "<x:context><stop/></x:context>" + TRUE,
        "empty": '<x:context select="z"><a/></x:context>' + expect(more='test="empty($x:result)"'),
        "differs": A + expect('<b by="..." n="1"><c>two</c><d>...</d></b>'),
        "false": A + expect(more="test=\"b/c = 'z'\""),
        "comment": copied("<p>a</p>") + expect("<p>a<!--c--></p>"),
        "namespace": copied('<n:p xmlns:n="urn:1"/>') + expect('<n:p xmlns:n="urn:2"/>'),
        "fine": A + TRUE,
    }
    folder = tmp_path_factory.mktemp("failures")
    write_files(folder, RULES | {"t/a.xspec": xspec("".join(map(scenario, bodies.values())))})
    return dict(zip(bodies, run_tests(folder, ["t/a.xspec"], workers.call), strict=True))


def test_a_rule_that_stops_is_named_with_its_line_and_the_scenarios(outcomes):
    stopped = outcomes["stopped"]
    assert (stopped.line, stopped.message) == (2, "rules/a.xsl, line 7: The rule stopped: No.")


def test_an_empty_context_is_said_to_be_empty(outcomes):
    assert "The context is empty" in outcomes["empty"].message


def test_a_diff_leaves_out_what_three_dots_stand_for(outcomes):
    changes = [line for line in outcomes["differs"].details.splitlines() if line[0] in "+-"]
    assert changes == ["-  <c>two</c>", "+  <c>one</c>"]


def test_a_false_test_is_quoted_with_the_result(outcomes):
    assert outcomes["false"].message == "The test is false: b/c = 'z'"
    assert "<c>one</c>" in outcomes["false"].details


def test_a_difference_in_a_comment_is_shown(outcomes):
    assert "<!--c-->" in outcomes["comment"].details


def test_a_difference_in_a_namespace_is_shown(outcomes):
    assert 'xmlns:n="urn:2"' in outcomes["namespace"].details


def test_failures_spare_the_other_scenarios(outcomes):
    assert outcomes["fine"].status == "passed"


def test_what_cannot_be_run_is_an_error_that_names_it(run):
    fine = scenario(A + TRUE)
    cases = {
        'run-as="external" is not supported': xspec(fine, f'{XSLT} run-as="external"'),
        "XQuery is not supported": xspec(fine, 'query="urn:q"'),
        "x:param in x:scenario is not": xspec(scenario('<x:param name="p"/>' + A + TRUE)),
        'Did you mean "expect"?': xspec(scenario(A + '<x:expekt label="e"/>')),
        '"tets" of x:expect is not supported': xspec(scenario(A + expect(more='tets="1"'))),
        "x:space in sample XML": xspec(scenario(copied("<x:space/>") + TRUE)),
        'needs the attribute "schematron"': xspec(scenario(A + "<x:expect-valid/>")),
        'no x:param but "phase"': xspec(f'<x:param name="p"/>{fine}', SCH),
        "needs an x:context or an x:call": xspec(scenario(TRUE)),
        "expects nothing": xspec(scenario(A)),
        "is like itself": xspec(scenario('<x:like label="s"/>')),
        'No scenarios have the label "z"': xspec(scenario('<x:like label="z"/>')),
        ".xspec, line 3: ": xspec(fine + scenario(A + expect(more='test="b["'))),
        "rules/bad.xsl, line 12: ": xspec(fine, 'stylesheet="../rules/bad.xsl"'),
        'Did you mean "rules/a.xsl"?': xspec(fine, 'stylesheet="../rule/a.xsl"'),
        "outside the rules folder": xspec(scenario('<x:context href="../../a.xml"/>' + TRUE)),
        "not well-formed": "<x:description",
        "not XSpec": "<a/>",
    }
    files = {f"t/{number:02}.xspec": text for number, text in enumerate(cases.values())}
    results = run(RULES | files | {"rules/bad.xsl": STYLESHEET.replace("$a - $b", "$a - $c")})
    for words, result in zip(cases, results, strict=True):
        assert result.status == "error", words
        assert words in result.message


def test_pa_digitals_tests_fail_when_a_rule_or_an_expectation_is_broken(
    aggregator_mdx, workers, tmp_path
):
    xslt, schematron = (
        "tests/xslt/csv_uscranton.xspec",
        "tests/schematron/padigital_reqd_fields.xspec",
    )
    for path in collect_tests(aggregator_mdx, [xslt, schematron]).files:
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(aggregator_mdx / path, tmp_path / path)

    def totals(test):
        return Totals.of(run_tests(tmp_path, [test], workers.call))

    assert totals(xslt) == Totals(14, 0, 0, 0)
    assert not totals(schematron).failed
    for test, pattern, old, new in (
        (xslt, "transforms/**/*.xsl", "dcterms:identifier", "dcterms:title"),
        (xslt, xslt, " = '", " = 'x"),
        (schematron, "validations/*.sch", 'test="dcterms:title', 'test="dcterms:titel'),
        (schematron, schematron, 'expect-assert id="', 'expect-assert id="x'),
    ):
        originals = {file: file.read_text() for file in tmp_path.glob(pattern)}
        for file, text in originals.items():
            file.write_text(text.replace(old, new))
        broken = totals(test)
        assert (broken.failed > 0, broken.errors) == (True, 0), pattern
        for file, text in originals.items():
            file.write_text(text)


@pytest.mark.slow
def test_all_of_pa_digitals_tests_pass_unchanged(aggregator_mdx, workers):
    for kind, files, expectations in (("xslt", 42, 2987), ("schematron", 4, 79)):
        paths = [each for each in find_tests(aggregator_mdx) if each.startswith(f"tests/{kind}/")]
        assert len(paths) == files
        totals = Totals.of(run_tests(aggregator_mdx, paths, workers.call))
        assert totals == Totals(expectations, 0, 0, 0)
