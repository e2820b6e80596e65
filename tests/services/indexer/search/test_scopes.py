"""The harvested stage, which is indexed at the first request for it."""

from types import SimpleNamespace

import pytest

from tests.support.hubs import dc, stylesheet
from tests.support.names import unique_name


@pytest.fixture(scope="module")
def source(site):
    """A source whose transform drops dates, after the first request for its harvested stage."""
    name = unique_name("stages")
    dropping = stylesheet('<xsl:template match="dc:date"/>')
    site.records(name, [dc("1", date="1900"), dc("2")], transform=dropping)
    run = site.run(name)
    harvested = site.remote("fields", name, "--stage", "harvested", "--json").lines
    return SimpleNamespace(name=name, run=run, harvested=harvested)


def test_the_harvested_stage_has_the_fields_that_the_transform_drops(site, source):
    assert (source.harvested[0]["field"], source.harvested[0]["missing"]) == ("dc_date", 1)
    assert "dc_date" not in site.remote("fields", source.name).out


def test_the_harvested_stage_is_searched_without_being_indexed_again(site, source):
    name = source.name
    lacking = ("search", "--source", name, "--stage", "harvested", "--missing", "dc_date", "--json")
    assert [hit["harvested_id"] for hit in site.remote(*lacking).lines[0]["items"]] == ["2"]
    assert len([e for e in site.backends().index().generations() if e.source == name]) == 2


def test_the_harvested_stage_is_not_listed_as_a_run(site, source):
    name, run = source.name, source.run
    assert [each["run"] for each in site.remote("status", name, "--json").lines] == [run["run"]]
