from contextlib import closing

import tomlkit

from stook_rules.testing import collect_tests, run_tests
from stook_rules.testing.watcher import Watcher
from stook_runtime.process.workers import Workers
from tests.support.hubs import stylesheet

SCHEMATRON = """<schema xmlns="http://purl.oclc.org/dsdl/schematron">
  <pattern><rule context="/*"><assert id="title" test="t">Add a title.</assert></rule></pattern>
</schema>"""
ENDLESS = stylesheet(
    '<xsl:template match="/"><xsl:iterate select="1 to 2000000000"><xsl:param name="n" select="0"/>'
    '<xsl:on-completion><a n="{$n}"/></xsl:on-completion><xsl:next-iteration>'
    '<xsl:with-param name="n" select="string-length(string($n + .))"/>'
    "</xsl:next-iteration></xsl:iterate></xsl:template>"
)
FILES = {
    "rules/map.xsl": stylesheet(
        '<xsl:template match="/a"><b x="1" y="2"><xsl:copy-of select="t"/></b></xsl:template>'
        '<xsl:template match="/a[@bad]"><xsl:sequence select="error()"/></xsl:template>'
    ),
    "rules/title.sch": SCHEMATRON,
    "t/a.xml": "<a><t>One</t></a>",
    "t/bare.xml": "<a/>",
    "t/bad.xml": '<a bad=""/>',
    "t/b.xml": '<b y="2" x="1">\n  <t>One</t>\n</b>',
    "t/other.xml": '<b x="1" y="2"><t>Two</t></b>',
}
MAP = {"input": "a.xml", "transform": "../rules/map.xsl"}
FILTER = {"input": "bare.xml", "harvest_filter": ["../rules/title.sch"]}
REPORT = MAP | {"input": "bare.xml", "transform_report": "../rules/title.sch"}


def toml(*cases):
    return tomlkit.dumps({"test": [{"name": "n"} | case for case in cases]})


def test_a_case_passes_only_if_all_is_as_it_says(run):
    rejected = FILTER | {"findings": "title", "rejected": True}
    cases = [
        (MAP | {"expected": "b.xml"}, "passed", ""),
        (MAP | {"expected": "other.xml"}, "failed", "The output is not that of t/other.xml."),
        (rejected, "passed", ""),
        (FILTER | {"findings": "title"}, "failed", "The record was rejected"),
        (MAP | rejected | {"expected": "b.xml"}, "failed", "There is no output"),
        (MAP | {"rejected": True}, "failed", "should have been rejected"),
        (REPORT | {"findings": ["title"]}, "passed", ""),
        (REPORT, "failed", '"title" was not expected: Add a title.'),
        (REPORT | {"findings": ["title", "date"]}, "failed", '"date" was expected'),
        (MAP | {"input": "bad.xml", "rejected": True}, "failed", "rules/map.xsl, line"),
        (MAP | {"expected": "unwritten.xml", "pending": "Later"}, "pending", "Later"),
    ]
    results = run(FILES | {"t/a.test.toml": toml(*(case for case, _, _ in cases))})
    for (case, status, words), result in zip(cases, results, strict=True):
        assert (result.status, words in result.message) == (status, True), (case, result)
    assert "-  <t>Two</t>\n+  <t>One</t>" in results[1].details


def test_a_mistake_in_a_file_of_cases_is_an_error(run):
    cases = {
        'Did you mean "expected"?': MAP | {"expect": "b.xml"},
        "expects nothing": MAP,
        "names no rules": {"input": "a.xml", "expected": "a.xml"},
        '"t/z.xml" is not among': MAP | {"expected": "z.xml"},
        "t/torn.xml, line 1: This is not well-formed": MAP | {"expected": "torn.xml"},
        '"phases" names a.sch': FILTER | {"phases": {"a.sch": "p"}},
    }
    files = {f"t/{n}.test.toml": toml(case) for n, case in enumerate(cases.values())}
    for words, result in zip(cases, run(FILES | files | {"t/torn.xml": "<a>"}), strict=True):
        assert result.status == "error"
        assert words in result.message


def test_an_endless_rule_costs_its_own_case(write, workers):
    fine = MAP | {"expected": "b.xml"}
    cases = toml(fine | {"name": "endless", "transform": "endless.xsl"}, fine)
    folder = write(FILES | {"t/endless.xsl": ENDLESS, "t/a.test.toml": cases})
    with closing(Workers(1, 0.5, 2048)) as impatient:

        def call(function, case):  # On a busy machine, that limit would end a sound rule too.
            return (impatient if case.name == "endless" else workers).call(function, case)

        lost, spared = run_tests(folder, ["t/a.test.toml"], call)
    assert (lost.status, spared.status) == ("failed", "passed")
    assert "Look for an endless loop" in lost.message


def test_a_test_needs_only_its_own_files(write):
    folder = write(FILES | {"t/1.test.toml": toml(REPORT), "t/2.test.toml": toml(FILTER)})
    needed = collect_tests(folder, ["t/2.test.toml"]).files
    assert list(needed) == ["rules/title.sch", "t/2.test.toml", "t/bare.xml"]


def test_watching_runs_a_test_again_only_when_its_own_files_change(write):
    folder = write(FILES | {"t/1.test.toml": toml(REPORT), "t/2.test.toml": toml(FILTER)})
    watcher, tests = Watcher(), [folder / "t/1.test.toml", folder / "t/2.test.toml"]
    assert watcher.changed(tests) == tests
    assert watcher.changed(tests) == []
    write({"t/b.xml": "<unused/>"})
    assert watcher.changed(tests) == []
    for text in ("<torn", FILES["rules/map.xsl"]):
        write({"rules/map.xsl": text})
        assert watcher.changed(tests) == tests[:1]
        assert watcher.changed(tests) == []
