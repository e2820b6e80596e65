from types import SimpleNamespace

import pytest

from tests.support.hubs import dc
from tests.support.names import unique_name


@pytest.fixture(scope="module")
def source(site):
    """A source with two runs, and what `stook diff` said when it had only the first."""
    name = unique_name("compared")
    site.records(name, [dc("1"), dc("2"), dc("3")])
    site.run(name)
    too_early = site.remote("diff", name)
    site.records(name, [dc("1"), dc("2", date="1900"), dc("4"), dc("5")])
    site.run(name)
    return SimpleNamespace(name=name, too_early=too_early)


@pytest.fixture(scope="module")
def found(site, source):
    [found] = site.remote("diff", source.name, "--json").lines
    return found


def test_a_first_run_has_nothing_to_be_compared_with(source):
    assert "no earlier run that is done" in source.too_early.err


def test_added_changed_and_removed_records_are_named(found):
    assert found["examples"] == {"added": ["4", "5"], "changed": ["2"], "removed": ["3"]}


def test_fields_whose_share_of_the_records_changed_are_listed(found):
    assert [(each["field"], each["share_after"]) for each in found["fields"]] == [("dc_date", 25)]


def test_the_comparison_is_printed_as_text(site, source):
    assert "2 added: 4, 5" in site.remote("diff", source.name).out
