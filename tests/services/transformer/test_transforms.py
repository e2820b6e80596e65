from tests.support.hubs import counts, dc, stylesheet


def appending(word):
    return stylesheet(
        f"""<xsl:template match="dc:title/text()"><xsl:value-of select=". || ' {word}'"/>"""
        "</xsl:template>"
    )


def test_stylesheets_apply_in_order(site, name):
    chain = [site.write(f"rules/{name}-{word}.xsl", appending(word)) for word in ("one", "two")]
    harvest = {"kind": "xml", "path": site.write(f"{name}.xml", dc("1", "Zero"))}
    site.source(name, harvest=harvest, rules={"transform": chain})
    site.run(name)
    [xml] = site.dev.live(set=name).values()
    assert ">Zero one two<" in xml


def test_a_record_for_which_a_stylesheet_gives_no_output_is_rejected(site, name):
    drop = stylesheet("""<xsl:template match="*[dc:title = 'Drop']">only text</xsl:template>""")
    site.records(name, [dc("1"), dc("2", "Drop")], transform=drop)
    run = site.run(name)
    assert counts(run) == {"published": 1, "rejected": 1}
    assert site.losses(run)[0]["reason"] == f"rules/{name}-transform.xml gave no output."
