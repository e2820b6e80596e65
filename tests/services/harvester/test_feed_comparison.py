import csv
import zipfile
from contextlib import closing

import pytest

from tests.support.hubs import dc
from tests.support.provider import Item, Provider, items

pytestmark = pytest.mark.one_back_end


@pytest.fixture
def new():
    with closing(Provider()) as provider:
        yield provider


def test_every_difference_between_two_feeds_is_told(site, provider, new, tmp_path):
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
    report = tmp_path / "differences.csv"

    outcome = site.remote(
        "compare-feeds", provider.url, new.url, "--ignore", "dc_date", "--output", report
    )

    assert outcome.status == 1
    assert "13  the same" in outcome.out
    assert "1  only in the old feed, such as withdrawn" in outcome.out
    assert list(csv.reader(report.read_text().splitlines())) == [
        ["id", "difference", "field", "old", "new"],
        ["added", "only_new", "", "", ""],
        ["hollow", "unreadable", "", "", "The record has a header but no metadata."],
        ["moved", "changed", "setSpec", "maps", "views"],
        ["retitled", "changed", "dc_title", "'=Old", "New"],
        ["withdrawn", "only_old", "", "", ""],
    ]


def test_a_list_that_starts_again_leaves_nothing_behind(site, provider, new, tmp_path):
    provider.items, new.items = [Item("fleeting", dc("1")), *items(12)], items(12)

    def expire_once(arguments, _):
        if arguments["start"] and provider.items[0].id == "fleeting":
            del provider.items[0]
            return provider.error("badResumptionToken")
        return None

    provider.fault = expire_once
    report = tmp_path / "differences.xlsx"
    outcome = site.remote("compare-feeds", provider.url, new.url, "--json", "--output", report)

    [result] = outcome.lines
    assert (outcome.status, result["same"], result["only_old"]) == (0, 12, 0)
    assert "The old feed" in result["warnings"][0]
    assert zipfile.is_zipfile(report)
    tasks = site.api.each("harvester", "tasks")
    task = next(each for each in tasks if each["request"].get("new", {}).get("url") == new.url)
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
