import pytest

from tests.support.hubs import NEEDS_TITLE, dc, stylesheet


def test_a_rule_that_rejects_at_both_gates_is_shown_with_each(hub):
    untitling = stylesheet('<xsl:template match="dc:title"/>')
    rules = {"harvest_filter": NEEDS_TITLE, "transform": untitling, "transform_filter": NEEDS_TITLE}
    hub.records("maps", [dc("1", title=""), dc("2"), dc("3")], **rules)

    said = hub.stook("run").out

    assert "1 rejected (title, in harvest_filter): Add a title." in said
    assert "2 rejected (title, in transform_filter): Add a title." in said


@pytest.mark.slow
def test_one_failed_run_among_others_is_status_1(hub):
    hub.records("good", [dc("1")])
    hub.records("refused", [dc("1", title="")], harvest_filter=NEEDS_TITLE)
    assert hub.stook("run").status == 1


@pytest.mark.slow
def test_a_broken_source_file_is_status_2_and_does_not_stop_the_rest(hub):
    hub.records("good", [dc("r1")])
    hub.write("sources/broken.toml", "[harvest")
    outcome = hub.stook("run", "broken", "good", "--json")
    assert outcome.status == 2
    assert [line["status"] for line in outcome.lines] == ["failed", "done"]
    assert outcome.err.startswith("sources/broken.toml, line 1: ")
