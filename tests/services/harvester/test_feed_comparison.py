import csv
import zipfile
from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.support.hubs import dc
from tests.support.provider import Item, Provider, items

pytestmark = pytest.mark.one_back_end


@pytest.fixture
def new():
    with closing(Provider()) as provider:
        yield provider


def fill_with_every_difference(provider, new):
    provider.items = [
        *items(12),
        Item("indented", dc("1").replace("<dc:title", "\n  <dc:title")),
        Item("retitled", dc("2", "=Old", date="1900")),
        Item("moved", dc("3"), ("maps",)),
        Item("withdrawn", dc("4")),
        Item("long-gone", None),
        Item("hollow", dc("5")),
    ]
    new.items = [
        Item("indented", dc("1"), datestamp="2024-01-01T00:00:00Z"),
        Item("retitled", dc("2", "New", date="1901")),
        Item("moved", dc("3"), ("views",)),
        Item("withdrawn", None),
        Item("added", dc("6")),
        Item("hollow", " "),
        *items(12),
    ]


@pytest.fixture(scope="module")
def differing(site, tmp_path_factory):
    report = tmp_path_factory.mktemp("comparison") / "differences.csv"
    with closing(Provider()) as old, closing(Provider()) as new:
        fill_with_every_difference(old, new)
        options = ("--ignore", "dc_date", "--output", report)
        outcome = site.remote("compare-feeds", old.url, new.url, *options)
    return SimpleNamespace(outcome=outcome, report=report)


def test_the_summary_counts_the_records_that_are_the_same_and_those_that_differ(differing):
    outcome = differing.outcome
    assert outcome.status == 1
    assert "13  the same" in outcome.out
    assert "1  only in the old feed, such as withdrawn" in outcome.out


def test_the_report_lists_every_difference(differing):
    assert list(csv.reader(differing.report.read_text().splitlines())) == [
        ["id", "difference", "field", "old", "new"],
        ["added", "only_new", "", "", ""],
        ["hollow", "unreadable", "", "", "The record has a header but no metadata."],
        ["moved", "changed", "setSpec", "maps", "views"],
        ["retitled", "changed", "dc_title", "'=Old", "New"],
        ["withdrawn", "only_old", "", "", ""],
    ]


@pytest.fixture(scope="module")
def restarted(site, tmp_path_factory):
    """A comparison in which the old feed's token expires, and a record has gone by then."""

    def expire_once(arguments, _):
        if arguments["start"] and old.items[0].id == "fleeting":
            del old.items[0]
            return old.error("badResumptionToken")
        return None

    report = tmp_path_factory.mktemp("comparison") / "differences.xlsx"
    with closing(Provider()) as old, closing(Provider()) as new:
        old.items, new.items = [Item("fleeting", dc("1")), *items(12)], items(12)
        old.fault = expire_once
        outcome = site.remote("compare-feeds", old.url, new.url, "--json", "--output", report)
        yield SimpleNamespace(outcome=outcome, report=report, new_url=new.url)


def test_a_list_that_starts_again_leaves_nothing_behind(restarted):
    [result] = restarted.outcome.lines
    assert (restarted.outcome.status, result["same"], result["only_old"]) == (0, 12, 0)
    assert "The old feed" in result["warnings"][0]


def test_the_report_can_be_a_workbook(restarted):
    assert zipfile.is_zipfile(restarted.report)


def test_the_api_gives_the_result_that_the_command_printed(site, restarted):
    [result], url = restarted.outcome.lines, restarted.new_url
    tasks = site.api.each("harvester", "tasks")
    task = next(each for each in tasks if each["request"].get("new", {}).get("url") == url)
    assert site.api.get("harvester", "feed-comparisons", task["id"]) == result


def test_feeds_that_cannot_be_compared_are_never_called_alike(site, provider, new):
    with_password = new.url.replace("//", "//me:secret@")
    for arguments, message in [
        ([new.url], "Neither feed has any oai_dc records"),
        ([new.url, "--metadata-prefix", "mods"], 'will not give these records as "mods"'),
        ([with_password], "must not hold a password"),
    ]:
        outcome = site.remote("compare-feeds", provider.url, *arguments)
        assert outcome.status == 2
        assert message in outcome.err
