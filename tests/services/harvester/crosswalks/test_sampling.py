import pytest

from stook_client.models.harvester.crosswalks import SampleSize
from stook_records.errors import InvalidError
from tests.support.provider import Reply, items

TEXT = 'profile = "dc"\n[fields]\nidentifier = "$harvested_id"\n'


def rows(number):
    return "Id,Title\n" + "".join(f"{each:04},A map\n" for each in range(number))


def last_identifier(review):
    return next(each.samples[-1] for each in review.fields if each.name == "identifier")


def test_a_small_source_is_looked_at_whole_before_any_run(crosswalks, table):
    assert crosswalks.review(table(), TEXT).sample == SampleSize(3, 3, True, "source")


def test_the_sample_of_a_large_file_is_spread_over_it(crosswalks, table):
    review = crosswalks.review(table(rows(1200)), TEXT)
    assert review.sample == SampleSize(600, 1200, False, "source")
    assert last_identifier(review) >= "0800"


@pytest.mark.slow
def test_scenario_the_stored_harvest_is_used_while_it_fits_the_settings(
    site, name, crosswalks, table
):
    site.run(table(rows(1500)))
    review = crosswalks.review(name, TEXT)
    assert review.sample == SampleSize(1000, 1500, False, "harvest")
    assert last_identifier(review) >= "1000"
    assert crosswalks.review(table(), TEXT).sample == SampleSize(3, 3, True, "source")


def test_a_file_that_is_saved_anew_is_read_anew(crosswalks, table):
    crosswalks.review(table(rows(2)), TEXT)
    assert crosswalks.review(table(rows(5)), TEXT).sample.records == 5


def test_rows_that_cannot_be_read_are_mentioned(crosswalks, table):
    review = crosswalks.review(table(rows(2) + ",No id\n"), TEXT)
    assert review.warnings[0].startswith("Not counted: 1 record that could not be read")


def test_a_feed_is_asked_once_for_several_reviews(site, name, provider, crosswalks):
    provider.items = items(3, "maps")
    site.source(name, harvest=provider.harvest())
    crosswalks.review(name, TEXT)
    asked = len(provider.requests)
    assert crosswalks.review(name, TEXT + "title = false").sample.whole
    assert len(provider.requests) == asked


def test_only_the_start_of_a_large_feed_is_read(site, name, provider, crosswalks):
    provider.items, provider.page_size = items(1600, "maps"), 550
    site.source(name, harvest=provider.harvest())
    assert crosswalks.review(name, TEXT).sample == SampleSize(1000, None, False, "source")


def test_a_feed_that_cannot_be_read_is_refused(site, name, provider, crosswalks):
    provider.replies["ListRecords"] = Reply("<html>Welcome</html>")
    site.source(name, harvest=provider.harvest(retries=0))
    with pytest.raises(InvalidError, match="has no records to look at"):
        crosswalks.review(name, TEXT)
