"""The transformer makes the extra formats, and they travel with the batch to the indexer."""

from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from stook_records import Batch, End, ExtraFormats, Record, Topic, decode
from stook_records.limits import RECORD_BYTES
from stook_rules.xml.namespaces import NAMESPACES
from stook_runtime.pipeline.extra_formats import with_extra_formats
from tests.support.hubs import NEEDS_TITLE, counts, dc, stylesheet
from tests.support.processes import wait_for


def to_mods(note):
    return stylesheet(
        f'<xsl:template match="/*"><mods xmlns="{NAMESPACES["mods"]}">'
        f'<note><xsl:value-of select="{note}"/></note></mods></xsl:template>'
    )


def add_source(site, name, records, note="dc:title", **rules):
    path = site.write(f"data/{name}.xml", f"<all>{''.join(records)}</all>")
    harvest = {"kind": "xml", "path": path, "record": "dc", "id": "dc:identifier"}
    formats = {"mods": site.write(f"rules/{name}-mods.xsl", to_mods(note))}
    site.source(name, harvest=harvest, rules={"formats": formats, **rules})


def mods(site, name):
    return "".join(site.dev.live(set=name, prefix="mods").values())


def batches_on(site, topic, run):
    with closing(site.backends().bus()) as bus, closing(bus.reader(topic)) as reader:
        events = [decode(e.value) for e in reader.catch_up() if e.key.startswith(f"{run['run']}/")]
    return [each for each in events if isinstance(each, Batch)]


def test_the_transformed_topic_has_the_formats_and_the_indexed_topic_does_not(site, name):
    add_source(site, name, [dc("1", "Oak")])
    run = site.run(name)
    [transformed] = batches_on(site, Topic.TRANSFORMED, run)
    assert "<note>Oak</note>" in transformed.extras["1"].documents["mods"]
    assert [each.extras for each in batches_on(site, Topic.INDEXED, run)] == [{}]


def test_the_feed_serves_what_the_transformer_made(site, name):
    add_source(site, name, [dc("1")], note="current-dateTime()")
    [transformed] = batches_on(site, Topic.TRANSFORMED, site.run(name))
    moment = transformed.extras["1"].documents["mods"].partition("<note>")[2].partition("<")[0]
    assert f"<note>{moment}</note>" in mods(site, name)


def test_a_record_that_the_second_gate_rejects_is_not_failed_by_a_format(site, name):
    records = [dc("1", date="4"), dc("2", "", date="0")]
    rules = site.rules(name, transform_filter=NEEDS_TITLE)
    add_source(site, name, records, note="12 idiv dc:date", **rules)
    assert counts(site.run(name)) == {"published": 1, "rejected": 1}


def test_a_format_is_made_from_the_record_as_a_fix_left_it(site, name):
    fix = stylesheet('<xsl:template match="dc:date/text()">6</xsl:template>')
    site.write(f"rules/{name}-fix.xsl", fix)
    fixes = site.write(
        f"rules/{name}.toml", f'[[fix]]\nname = "date"\nfile = "{name}-fix.xsl"\nalways = true\n'
    )
    add_source(site, name, [dc("1", date="0")], "12 idiv dc:date", transform_fixes=[fixes])
    assert counts(site.run(name)) == {"published": 1}
    assert "<note>2</note>" in mods(site, name)


@pytest.mark.parametrize("start", ["transformed", "validated"])
def test_a_replay_from_a_later_topic_applies_a_changed_format(site, name, start):
    add_source(site, name, [dc("1", "Oak")])
    site.run(name)
    add_source(site, name, [dc("1", "Oak")], note="upper-case(dc:title)")
    replay = site.replay(name, **{"from": start})
    assert (replay["status"], replay["warnings"]) == ("done", 0)
    assert "<note>OAK</note>" in mods(site, name)
    assert batches_on(site, Topic.TRANSFORMED, replay)[0].extras


def test_a_rerun_keeps_the_formats_of_unchanged_records(site, name):
    add_source(site, name, [dc("1")], note="current-dateTime()")
    [first] = batches_on(site, Topic.TRANSFORMED, site.run(name))
    add_source(site, name, [dc("1"), dc("2")], note="current-dateTime()")
    [second] = batches_on(site, Topic.TRANSFORMED, site.run(name))
    assert first.extras["1"] == second.extras["1"] != second.extras["2"]


def test_a_batch_without_formats_as_the_first_release_sent_it_gets_them(site, name):
    add_source(site, name, [dc("1", "Oak")])
    [batch] = batches_on(site, Topic.VALIDATED, site.run(name))
    started = batch.run.started.replace(microsecond=0) + timedelta(seconds=1)
    run = replace(batch.run, id=f"{batch.run.id}0", started=started)
    [record] = batch.records
    records = (replace(record, xml=record.xml.replace("Oak", "Elm")),)
    with closing(site.backends().bus()) as bus:
        bus.publish(Topic.VALIDATED, replace(batch, run=run, records=records, extras={}))
        bus.publish(Topic.VALIDATED, End(run, 1))
    wait_for(lambda: "<note>Elm</note>" in mods(site, name))


def test_formats_that_would_make_a_record_too_large_do_not_travel():
    small, large = Record("1", "<a/>"), Record("2", "x" * (RECORD_BYTES - 3))
    made = ExtraFormats(documents={"mods": "<b/>"})
    batch = replace(Batch.of(None, 0, [small, large]), extras={"2": ExtraFormats()})
    assert with_extra_formats(batch, [small, large], [made, made]).extras == {"1": made}
