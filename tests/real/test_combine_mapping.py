"""Mappings against Combine's manual, and against its own XML2kvp."""

import ast
import json
import re
import runpy
import sys
import textwrap
from collections import OrderedDict
from functools import partial
from types import SimpleNamespace
from unittest import mock

import pytest
import xmltodict
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from stook_fields.xml2kvp import MappingError, map_with, read_options
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import serialize
from tests.support.checkouts import checkout


@pytest.fixture(scope="module")
def combine():
    return checkout("STOOK_TEST_COMBINE", "MI-DPLA/combine")


@pytest.fixture(scope="module")
def xml2kvp(combine):
    # It needs the ordered dictionaries of an older xmltodict, and dashtable only for its manual.
    older = SimpleNamespace(parse=partial(xmltodict.parse, dict_constructor=OrderedDict))
    # Its sibling ids use hash(), which differs from one process to the next.
    steady = {"hash": lambda keys: f"({' '.join(sorted(keys))})"}
    with mock.patch.dict(sys.modules, xmltodict=older, dashtable=SimpleNamespace()):
        return runpy.run_path(str(combine / "core" / "xml2kvp.py"), steady)["XML2kvp"]


def ours(xml, options):
    return map_with(read_options(json.dumps(options).encode()), xml)


def as_fields(pairs):
    """Combine's result, with the white space and names that the index needs."""
    fields = {}
    for name, found in pairs.items():
        values = [" ".join(v.split()) for v in ([found] if isinstance(found, str) else found)]
        if any(values):
            name = "_" * (name[:1] in ("", "@")) + " ".join(name.split())
            fields.setdefault(name, []).extend(filter(None, values))
    return fields


def blocks(page, language):
    found = re.findall(rf"code-block:: {language}\n\n((?:[ \t]+.*\n)+)", page.read_text("utf-8"))
    return [textwrap.dedent(each).strip() for each in found]


def test_the_manuals_examples_give_the_fields_that_it_shows(combine):
    page = combine / "docs" / "configuration.rst"
    unique, dublin_core, *_ = blocks(page, "xml")
    plain, with_attributes, of_dublin_core = map(ast.literal_eval, blocks(page, "js")[:3])
    assert ours(unique, {}) == as_fields(plain)
    assert ours(unique, {"include_all_attributes": True}) == as_fields(with_attributes)
    assert ours(unique, {"skip_repeating_values": False})["root_foo_bar"] == ["42", "42", "9393943"]
    assert ours(dublin_core, {}) == as_fields(of_dublin_core)

    shown = blocks(combine / "docs" / "workflow.rst", "json")
    [saved] = (json.loads(each) for each in shown if "node_delim" in each)
    page = combine / "docs" / "quickstart.rst"
    [mods] = (each for each in blocks(page, "xml") if each.startswith("<mods:mods>"))
    listings = [each for each in blocks(page, "text") if "subTitle : " in each]
    for options, listing in zip([saved, {}], listings, strict=True):
        assert ours(mods, options) == as_fields(dict(e.split(" : ") for e in listing.splitlines()))


def test_real_records_get_combines_fields(xml2kvp, shared):
    file = shared / "data" / "oai" / "wayne-state-mods-250.xml"
    records = [serialize(each) for each in etree.parse(file).iterfind(f".//{OAI}metadata/*")]
    saved = json.loads(xml2kvp().config_json)
    assert len(records) == 250
    for changes in ({}, {"include_attributes": ["type", "authority"], "include_sibling_id": True}):
        for record in records:
            theirs = xml2kvp.xml_to_kvp(record, **saved | changes)
            assert ours(record, saved | changes) == as_fields(theirs)


def some(*choices):
    return st.lists(st.sampled_from(choices), unique=True)


def pairs(keys, values):
    return st.dictionaries(st.sampled_from(keys), st.sampled_from(values), max_size=3)


_FIELDS = ["root_foo_bar", "root_tronic", "root_url", "r_a", "r_a_b", "new"]
_FLAGS = (
    "remove_ns_prefix include_all_attributes skip_attribute_ns_declarations include_sibling_id "
    "self_describing error_on_delims_collision remove_copied_key remove_copied_value "
    "skip_repeating_values repeating_element_suffix_count"
)
_ATTRIBUTES = some("type", "tonk", "url", "n:k", "k", "xmlns:n", "xsi:type")
_OPTIONS = st.fixed_dictionaries(
    {},
    optional={name: st.booleans() for name in _FLAGS.split()}
    | {
        "node_delim": st.sampled_from(["_", "___"]),
        "ns_prefix_delim": st.sampled_from(["|", ":"]),
        "exclude_elements": some("foo", "root", "internet:url", "url", "n:a", "b"),
        "include_attributes": _ATTRIBUTES,
        "exclude_attributes": _ATTRIBUTES,
        "capture_attribute_values": _ATTRIBUTES,
        "copy_to": pairs(_FIELDS, ["new", "other", False]),
        "copy_to_regex": pairs([".*bar$", "^root_(?=t)", "a$", "r_"], ["new", r"\g<0>2", False]),
        "copy_value_to_regex": pairs([r"\d+", "very", "o"], ["new", "r_a", False]),
        "add_literals": pairs(_FIELDS, ["a b", ["c d", "e"]]),
        "concat_values_on_all_fields": st.sampled_from([False, "", " "]),
        "concat_values_on_fields": pairs(_FIELDS, ["", "-"]),
        "split_values_on_all_fields": st.sampled_from([False, " "]),
        "split_values_on_fields": pairs(_FIELDS, [" ", "-"]),
    },
)
_AWKWARD = (
    '<r xmlns:n="urn:n" k="0" xmlns:xsi="urn:x" xsi:type="t">one <n:a n:k="1" k="2">two<b>3</b>\n'
    "four</n:a><a/><c><![CDATA[<5>]]></c><a>six</a><!-- c --><a k='7'/><a><b>3</b></a> on</r>"
)


@settings(max_examples=300)
@given(_OPTIONS)
def test_any_mix_of_options_gives_combines_fields(xml2kvp, options):
    for record in (xml2kvp.test_xml, _AWKWARD):
        try:
            theirs = xml2kvp.xml_to_kvp(record, **options)
        except xml2kvp.DelimiterCollision:
            with pytest.raises(MappingError):
                ours(record, options)
        else:
            assert ours(record, options) == as_fields(theirs)
