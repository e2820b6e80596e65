"""Every file and server that a query aims at is made here."""

import socket

import pytest

from stook_records.errors import InvalidError
from stook_rules.errors import RecordError
from stook_rules.saxon.xquery import check_query, evaluate
from tests.support.hubs import dc

RECORD = dc("7", "Arts & crafts: a collection (née 1900)")


def ask(query, *records):
    return evaluate(check_query(query), records or [RECORD])


@pytest.mark.parametrize(
    ("query", "results"),
    [
        ("dc:identifier, /oai_dc:dc/dc:identifier, //mods:title", ["7", "7"]),
        ("dc:date", []),
        ("count(*), not(dc:date), ''", ["2", "true", ""]),
        ("contains(dc:title, 'Arts & crafts: a collection (née')", ["true"]),
        (
            "<a b='{dc:identifier}'>it's a collection (c)</a>/(., @b)",
            ['<a b="7">it\'s a collection (c)</a>', "7"],
        ),
        ("string(<a>collection (c)</a>) (: transform(.) :)", ["collection (c)"]),
        ("map {'a': 1}, [1, 2]", ['map{"a":1}', "[1,2]"]),
        (
            'xquery version "3.1"; declare namespace t = "http://purl.org/dc/elements/1.1/";\n'
            "declare variable $n := t:identifier; declare function local:f($x) { $x * 2 };\n"
            "for $e in ($n, 1) order by number($e) return local:f($e) (: doubled :)",
            ["2", "14"],
        ),
    ],
)
def test_results_are_given_as_text(query, results):
    assert ask(query) == [results]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("dc:title[1 +]", "at line 1 near column .*Unexpected token"),
        ("1,\n\n $x", r"at line 3 near column .*\$x"),
        ("1,\n  uppercase(.)", "at line 2 near column 3: .*uppercase"),
        ("//dx:title", "'dx' has not been declared. These are known: dc, "),
        ("'collection (c)', $x", r"near column .*\$x"),
        ("*[1 + 'a']", "at line 1 .*Arithmetic"),
    ],
)
def test_a_static_error_has_its_place(query, message):
    with pytest.raises(InvalidError, match=message):
        check_query(query)


def test_checking_runs_nothing():
    assert check_query("error()") == "error()"


def test_a_dynamic_error_costs_one_record():
    query = (
        "declare function local:deep($n) { 1 + local:deep($n + 1) };\n"
        "switch (string(.)) case 'deep' return local:deep(1) case 'many' return 1 to 50000\n"
        "case 'function' return true#0 default return xs:integer(.)"
    )
    texts = ["1", "x", "deep", "many", "function", "<", "2"]
    first, *failed, last = ask(query, *(f"<r>{each}</r>" for each in texts))
    assert (first, last) == (["1"], ["2"])
    reasons = ["at line 3", "nested function calls", "Ask for less", "function", "not well-formed"]
    for error, reason in zip(failed, reasons, strict=True):
        assert reason in error.reason


def test_a_query_reads_no_file_and_calls_no_server(tmp_path):
    (tmp_path / "s.xml").write_text("<s>secret</s>")
    (tmp_path / "s.xq").write_text("module namespace m = 'urn:m'; declare variable $m:s := 1;")
    with socket.create_server(("127.0.0.1", 0)) as server:
        for at in (tmp_path.as_uri(), f"http://127.0.0.1:{server.getsockname()[1]}"):
            entity = f'<!DOCTYPE s [<!ENTITY e SYSTEM "{at}/s.xml">]><s>&amp;e;</s>'
            for query in (f"doc('{at}/s.xml')", "unparsed-text(.)", f"parse-xml('{entity}')"):
                for error in ask(query, *[f"<r>{at}/s.xml</r>"] * 2):
                    assert isinstance(error, RecordError)
                    assert "secret" not in error.reason
            with pytest.raises(InvalidError, match="prohibited"):
                check_query(f"import module namespace m = 'urn:m' at '{at}/s.xq'; $m:s")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    "query",
    [
        "collection(.)",
        ". => fn:uri-collection()",
        "if (false()) then transform (: c :) #1 else 1",
        "declare variable $f := collection#1; 1",
        "1e0-transform(.)",
        "<a>it's {function-lookup#2}'</a>",
        "``[it's `{Q{http://www.w3.org/2005/xpath-functions}collection\n(.)}`']``",
    ],
)
def test_what_saxon_cannot_confine_is_refused(query):
    with pytest.raises(InvalidError, match="reads no file, so it cannot call"):
        check_query(query)
