"""Every record has one fate, and one bad record or file never stops the others."""

import pytest

from tests.support.hubs import NEEDS_TITLE, counts, dc, stylesheet
from tests.support.provider import Item
from tests.support.sites import serving


def test_a_record_that_makes_the_stylesheet_raise_fails_alone(site, name):
    fragile = stylesheet(
        '<xsl:template match="dc:date/text()"><xsl:value-of select="1 idiv ."/></xsl:template>'
    )
    records = [dc(f"r{n}", date="1") for n in range(20)]
    records += [dc("raises", date="0"), dc("untitled", title=""), dc("r1", date="1")]
    site.records(name, records, transform=fragile, transform_filter=NEEDS_TITLE)
    run = site.run(name)

    assert counts(run) == {"published": 20, "failed": 1, "rejected": 1, "duplicates": 1}
    assert len(site.dev.live(set=name)) == 20
    losses = {loss["id"]: loss for loss in site.losses(run)}
    assert {key: loss["fate"] for key, loss in losses.items()} == {
        "r1": "duplicate",
        "raises": "failed",
        "untitled": "rejected",
    }
    assert losses["raises"]["reason"].startswith(f"rules/{name}-transform.xml, line 3: ")


def test_a_malformed_file_is_one_failed_record(site, name):
    many = "".join(dc(f"b{n}") for n in range(700))
    site.write(f"data/{name}/a.xml", f"<all>{dc('a1')}{dc('a2')}</all>")
    site.write(f"data/{name}/b.xml", f"<all>{many}\n\n<open></all>")
    site.write(f"data/{name}/c.xml", f"<all>{dc('b1')}</all>")
    harvest = {"kind": "xml", "path": f"data/{name}", "record": "dc", "id": "dc:identifier"}
    site.source(name, harvest=harvest)
    run = site.run(name)

    assert counts(run) == {"published": 3, "failed": 1}
    [loss] = site.losses(run)
    assert loss["id"] == f"data/{name}/b.xml"
    assert "line 3" in loss["reason"]


FRAIL = """
import os

def python_record_transformation(record):
    while record.record_id == "python":
        pass
    if record.record_id == "kills":
        os._exit(1)
    return record.document
"""


@pytest.mark.slow
def test_a_rule_that_never_ends_or_kills_its_worker_costs_one_record(tmp_path):
    endless = stylesheet(
        '<xsl:template match="dc:date" name="loop"><xsl:call-template name="loop"/></xsl:template>'
    )
    records = [dc("1"), dc("kills"), dc("python"), dc("xslt", date="1900"), dc("2")]
    with serving(tmp_path, STOOK_WORKER_SECONDS="2") as site:
        site.records("loop", records, transform={"frail.py": FRAIL, "endless.xsl": endless})
        run = site.run("loop")
        assert counts(run) == {"published": 2, "failed": 3}
        reasons = {loss["id"]: loss["reason"] for loss in site.losses(run)}
        assert "crashed their worker" in reasons["kills"]
        assert "did not finish in 2 seconds" in reasons["python"]
        assert "did not finish in 2 seconds" in reasons["xslt"]


def test_a_malformed_file_deletes_nothing_and_is_not_what_a_replay_uses(site, name, provider):
    def save(file, *items, cut=None):
        provider.items = items
        site.write(f"data/{name}/{file}", provider.answer({"verb": "ListRecords"}).body[:cut])

    save("1.xml", Item("a", dc("a")), Item("b", dc("b")))
    save("2.xml", Item("a", None), Item("c", dc("c")), cut=-100)
    site.source(name, harvest={"kind": "xml", "path": f"data/{name}"})
    assert counts(site.run(name)) == {"published": 2, "failed": 1}

    save("1.xml", cut=10)
    assert counts(site.run(name)) == {"failed": 2}
    assert counts(site.replay(name)) == {"published": 2, "failed": 1}
