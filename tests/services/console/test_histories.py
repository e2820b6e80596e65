from types import SimpleNamespace

import pytest

from tests.support.hubs import NEEDS_TITLE, dc, stylesheet
from tests.support.names import unique_name

ADD_TITLE = stylesheet('<xsl:template match="dc:date"><dc:title>Untitled</dc:title></xsl:template>')
SHOUT = stylesheet('<xsl:template match="dc:title/text()" expand-text="1">{.}!</xsl:template>')


@pytest.fixture(scope="module")
def source(site):
    """Three runs. One record is fixed each time and changes in the last; the other is rejected."""
    name = unique_name("history")
    site.write(f"rules/{name}-title.xsl", ADD_TITLE)
    fixes = {"fixes.toml": f'[[fix]]\nfile = "{name}-title.xsl"\nfor = ["title"]'}
    runs = []
    for subject in ("Rivers", "Rivers", "Lakes"):
        records = [dc("fixed", title="", date="1900", subject=subject), dc("lost", title="")]
        site.records(
            name, records, harvest_fixes=fixes, harvest_filter=NEEDS_TITLE, transform=SHOUT
        )
        runs.append(site.run(name)["run"])
    return SimpleNamespace(name=name, runs=runs)


@pytest.fixture(scope="module")
def history(site, source):
    [history] = site.remote("record", source.name, "fixed", "--json").lines
    return history


def test_a_history_shows_the_record_after_each_step(history):
    came, fixed, output = history["stages"]
    assert [each["step"] for each in history["stages"]] == ["harvest", "harvest_fixes", "transform"]
    assert ("Untitled" in came["xml"], "Untitled" in fixed["xml"]) == (False, True)
    assert "Untitled!" in output["xml"]


def test_a_history_says_why_a_fix_was_applied(history):
    _, fixed, _ = history["stages"]
    assert [each["reasons"] for each in fixed["fixes"]] == [["title"]]


def test_a_history_has_the_fields_of_the_last_run(history):
    assert history["fields"]["dc_subject"] == ["Lakes"]


def test_a_history_lists_only_the_runs_that_changed_the_record(history, source):
    assert [each["run"] for each in history["changes"]] == [source.runs[2], source.runs[0]]


def test_a_history_names_the_records_feeds_and_its_dpla_id(history):
    assert (history["feeds"], len(history["dpla"]["dpla_id"])) == (["dev"], 32)


def test_a_record_is_shown_as_an_earlier_run_had_it(site, source):
    earlier = site.remote("record", source.name, "fixed", "--run", source.runs[1]).out
    assert "Rivers" in earlier
    assert "Lakes" not in earlier


def test_a_rejected_record_is_shown_with_the_reason(site, source):
    shown = site.remote("record", source.name, "lost")
    assert "Rejected at harvest_filter: Add a title." in shown.out


def test_an_unknown_record_is_refused(site, source):
    refused = site.remote("record", source.name, "other")
    assert 'no record with the harvested id "other"' in refused.err
