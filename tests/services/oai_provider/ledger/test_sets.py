"""Sets, further formats, pages for people, and the log of harvests."""

from lxml import html

from stook_rules.xml.namespaces import NAMESPACES, OAI
from tests.support.feeds import BROWSER, error_of
from tests.support.hubs import counts, dc, stylesheet


def test_sets_come_from_a_field_and_have_names(site, name):
    collections = ["Maps & Plans", "maps, plans", "地図", ""]
    records = [dc(f"r{n}", relation=each) for n, each in enumerate(collections)]
    site.records(name, records, {"set_from": "dc:relation"})
    site.run(name)
    sets = [each.sets for each in site.dev.harvest(set=name).values()]
    assert sets[:2] == [(f"{name}:maps-plans",)] * 2
    assert sets[3] == (name,)
    names = {each[0].text: each[1].text for each in site.dev.ask("ListSets").iter(f"{OAI}set")}
    assert (names[name], names[sets[2][0]]) == (f"The {name} library", "地図")
    assert len(site.dev.live(set=f"{name}:maps-plans")) == 2


def test_a_hubs_own_stylesheet_makes_a_further_format(site, name):
    to_mods = stylesheet(
        f'<xsl:template match="/*"><xsl:if test="dc:date"><mods xmlns="{NAMESPACES["mods"]}">'
        '<note><xsl:value-of select="12 idiv dc:date"/></note></mods></xsl:if></xsl:template>'
    )
    records = "".join([dc("1", date="4"), dc("2"), dc("3", date="0")])
    harvest = {"kind": "xml", "path": site.write(f"{name}.xml", f"<all>{records}</all>")}
    harvest |= {"record": "dc", "id": "dc:identifier"}
    rules = {"formats": {"mods": site.write(f"{name}.xsl", to_mods)}}
    site.source(name, harvest=harvest, rules=rules)
    run = site.run(name)
    assert counts(run) == {"published": 2, "failed": 1}
    assert site.losses(run)[0]["reason"].startswith(f"As mods: {name}.xsl, line 3")
    [(identifier, mods)] = site.dev.live(set=name, prefix="mods").items()
    assert "<note>3</note>" in mods
    assert "<dc:date" in site.dev.live(set=name)[identifier]
    other = site.dev.ask("GetRecord", identifier=f"oai:test:{name}:2", metadataPrefix="mods")
    assert error_of(other) == "cannotDisseminateFormat"

    site.source(name, harvest=harvest)
    site.run(name)
    assert site.dev.harvest(set=name, prefix="mods")[identifier].xml is None


def test_a_browser_gets_pages_in_which_records_stay_text(site, name):
    site.records(name, [dc("a&b=1", "<script>alert(1)</script>")])
    site.run(name)
    query = {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": name}
    page = html.fromstring(site.http.get("/oai/dev", params=query, headers=BROWSER).text)
    assert "<script>alert(1)</script>" in page.xpath("//dd/text()")
    [link] = page.xpath("//h2/a/@href")
    assert "A record" in site.http.get(f"/oai/dev{link}", headers=BROWSER).text
    for verb, heading in [("", "About"), ("?verb=ListSets", name), ("?verb=x", "badVerb")]:
        assert heading in site.http.get(f"/oai/dev{verb}", headers=BROWSER).text

    java = {"Accept": "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"}
    site.dev.check(site.http.get("/oai/dev", params=query, headers=java))


def test_a_page_holds_a_thousand_and_the_log_tells_who_reached_the_end(site, name):
    site.records(name, [dc(f"r{n}") for n in range(1001)])
    site.run(name)
    assert len(next(site.dev.pages(set=name)).findall(f"*/{OAI}record")) == 1000
    pages = site.dev.pages("ListIdentifiers", set=name)
    assert [len(page.findall(f"*/{OAI}header")) for page in pages] == [1000, 1]
    whole, partial = site.remote("visits", "--feed", "dev", "--limit", "2", "--json").lines
    assert (whole["records"], whole["complete"]) == (1001, True)
    assert (partial["records"], partial["complete"]) == (1000, False)
    assert (whole["address"], whole["agent"][:12]) == ("127.0.0.1", "python-httpx")
    assert whole["request"].endswith(f"set={name}")
    mistyped = site.remote("visits", "--feed", "prd")
    assert (mistyped.status, 'Did you mean "prod"?' in mistyped.err) == (2, True)
