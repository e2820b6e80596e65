from tests.support.hubs import counts, dc, schematron

# It keeps an illegal identifier out of the feed that other tests check against the schema.
NO_ODD_IDS = schematron("""<report id="odd" test="contains(., '%')">Odd.</report>""")


def test_a_published_id_sees_the_output_and_the_source(site, name):
    expression = "string-join(($source, $set, $harvested_id, lower-case(dc:title)), '/')"
    site.records(name, [dc("7", "MAP")], publish={"id": expression, "set": f"{name}:maps"})
    site.run(name)
    assert list(site.dev.live(set=name)) == [f"oai:test:{name}/{name}:maps/7/map"]


def test_a_record_with_no_published_id_fails(site, name):
    site.records(name, [dc("1", source=name), dc("2")], publish={"id": "dc:source"})
    run = site.run(name)
    assert counts(run) == {"published": 1, "failed": 1}
    assert site.losses(run)[0]["cause"] == "no-published-id"


def test_the_lowest_harvested_id_keeps_a_published_id_across_batches(site, name):
    records = [dc(f"{n:04}", source=f"{name}-{n % 3}") for n in reversed(range(1100))]
    site.records(name, records, publish={"id": "dc:source"})
    run = site.run(name)
    assert counts(run) == {"published": 3, "duplicates": 1097}
    for n, xml in enumerate(site.dev.live(set=name).values()):
        assert f">{n:04}<" in xml
    assert [loss["id"] for loss in site.losses(run)] == [f"{n:04}" for n in range(3, 1100)]


def test_default_ids_are_legal_uris(site, name):
    site.records(name, [dc("MS 12 [box 3]"), dc("50% of %20"), dc("a#b#c")])
    site.run(name)
    ids = [key.rpartition(":")[2] for key in site.dev.live(set=name)]
    assert ids == ["50%25 of %20", "MS 12 %5Bbox 3%5D", "a%23b#c"]


def test_a_hubs_own_id_that_is_no_uri_is_warned_of(site, name):
    site.records(
        name, [dc("50%"), dc("fine")], {"id": "dc:identifier"}, transform_filter=NO_ODD_IDS
    )
    findings = site.listed("validator", site.run(name), "findings")
    assert [(f["id"], f["rule"]) for f in findings] == [("50%", "odd"), ("50%", "id-not-a-uri")]
