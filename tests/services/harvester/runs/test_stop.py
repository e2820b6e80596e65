"""Looking a source over, trying it, and stopping it."""

import tomllib

from tests.support.hubs import counts, dc, stook, stylesheet
from tests.support.processes import wait_for
from tests.support.provider import Reply, items


def test_a_probe_writes_a_source_that_a_trial_runs_without_publishing(site, name, provider):
    provider.items = [*items(35, "maps"), *items(2, "letters", prefix="x")]
    file = site.folder / "sources" / f"{name}.toml"
    file.parent.mkdir(exist_ok=True)
    pasted = f"{provider.url}?verb=ListRecords&metadataPrefix=oai_dc&set=maps"
    [found] = site.remote("probe", pasted, "--output", file, "--json").lines
    assert (found["records"], found["sets"][1]["records"]) == (37, 35)
    assert tomllib.loads(file.read_text()) == {
        "organization": "A library",
        "harvest": provider.harvest(metadata_prefix="oai_dc", sets=["maps"]),
    }

    provider.requests.clear()
    [trial] = site.remote("run", name, "--limit", "12", "--json").lines
    assert counts(trial) == {"published": 12}
    assert [each["verb"] for each in provider.requests].count("ListRecords") == 2
    assert site.dev.harvest(set=name) == {}
    assert "has no harvest to replay" in site.remote("replay", name).err
    assert counts(site.run(name)) == {"published": 35}


def test_a_probe_needs_no_hub(provider, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    provider.items = items(2, "letters")
    shown = stook("probe", provider.url).out
    assert "letters        2  On letters" in shown
    assert "<dc:identifier>r00</dc:identifier>" in shown
    assert f'url = "{provider.url}"' in shown

    provider.replies["Identify"] = Reply("<html>Welcome</html>")
    refused = stook("probe", provider.url)
    assert (refused.status, list(tmp_path.iterdir())) == (2, [])
    assert "answered with a web page" in refused.err


def test_a_run_that_waits_says_why_and_can_be_stopped(site, name, provider):
    provider.items = items(15)
    provider.fault = lambda asked, _: asked["start"] and Reply("", 503, {"Retry-After": "600"})
    site.source(name, harvest=provider.harvest())
    run = site.start(name)
    assert "after 600 s" in wait_for(lambda: site.status(run)["waiting"])
    assert site.remote("stop", name, "--json").lines[0]["status"] == "stopped"
    assert site.dev.harvest(set=name) == {}
    assert site.remote("stop", name).status == 2

    provider.fault = lambda *_: None
    assert counts(site.run(name)) == {"published": 15}


def test_a_run_that_is_stopped_after_its_harvest_publishes_nothing(site, name):
    slow = stylesheet(
        '<xsl:template match="dc:title/text()"><xsl:value-of select="let $t := . return '
        'count((1 to 20000)[contains(string(.), $t)])"/></xsl:template>'
    )
    site.records(name, [dc(f"r{n}") for n in range(600)], transform=slow)
    run = site.start(name)
    wait_for(lambda: site.status(run)["harvested"])
    [stopped] = site.remote("stop", name, "--json").lines
    assert (stopped["status"], counts(stopped).get("published")) == ("stopped", None)

    site.records(name, [dc("next")])
    site.run(name)
    assert list(site.dev.harvest(set=name)) == [f"oai:test:{name}:next"]
