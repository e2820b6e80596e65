from tests.support.hubs import NEEDS_TITLE, dc, stylesheet

ADD_TITLE = stylesheet('<xsl:template match="dc:date"><dc:title>Untitled</dc:title></xsl:template>')
SHOUT = stylesheet('<xsl:template match="dc:title/text()" expand-text="1">{.}!</xsl:template>')


def test_stook_record_tells_a_records_whole_history(site, name):
    site.write(f"rules/{name}-title.xsl", ADD_TITLE)
    fixes = {"fixes.toml": f'[[fix]]\nfile = "{name}-title.xsl"\nfor = ["title"]'}
    runs = []
    for subject in ("Rivers", "Rivers", "Lakes"):
        records = [dc("mended", title="", date="1900", subject=subject), dc("lost", title="")]
        site.records(
            name, records, harvest_fixes=fixes, harvest_filter=NEEDS_TITLE, transform=SHOUT
        )
        runs.append(site.run(name)["run"])

    [history] = site.remote("record", name, "mended", "--json").lines
    came, fixed, output = history["stages"]
    assert [each["step"] for each in history["stages"]] == ["harvest", "harvest_fixes", "transform"]
    assert ("Untitled" in came["xml"], "Untitled" in fixed["xml"]) == (False, True)
    assert [each["reasons"] for each in fixed["fixes"]] == [["title"]]
    assert "Untitled!" in output["xml"]
    assert history["fields"]["dc_subject"] == ["Lakes"]
    assert [each["run"] for each in history["changes"]] == [runs[2], runs[0]]
    assert (history["feeds"], len(history["dpla"]["dpla_id"])) == (["dev"], 32)

    earlier = site.remote("record", name, "mended", "--run", runs[1]).out
    assert "Rivers" in earlier
    assert "Lakes" not in earlier
    assert "Rejected at harvest_filter: Add a title." in site.remote("record", name, "lost").out
    assert 'no record with the harvested id "other"' in site.remote("record", name, "other").err
