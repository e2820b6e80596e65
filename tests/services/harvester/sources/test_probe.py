import tomllib

import pytest

from tests.support.hubs import dc, stook
from tests.support.provider import Item, Reply, items


def test_a_probe_counts_a_feeds_records_and_writes_a_source(site, name, provider):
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


def test_a_probe_needs_no_hub(provider, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    provider.items = items(2, "letters")
    shown = stook("probe", provider.url).out
    assert "letters        2  On letters" in shown
    assert "<dc:identifier>r00</dc:identifier>" in shown
    assert f'url = "{provider.url}"' in shown
    assert list(tmp_path.iterdir()) == []


def test_a_probe_of_a_web_page_is_refused_and_writes_nothing(provider, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    provider.replies["Identify"] = Reply("<html>Welcome</html>")
    refused = stook("probe", provider.url)
    assert (refused.status, list(tmp_path.iterdir())) == (2, [])
    assert "answered with a web page" in refused.err


def offer_contentdm(provider, *prefixes):
    provider.items = [Item("1", dc("https://example.org/digital/collection/maps/id/1"))]
    formats = "".join(
        f"<metadataFormat><metadataPrefix>{each}</metadataPrefix></metadataFormat>"
        for each in prefixes
    )
    listed = provider.wrap(f"<ListMetadataFormats>{formats}</ListMetadataFormats>")
    provider.replies["ListMetadataFormats"] = Reply(listed)


def test_a_probe_names_the_profile_and_chooses_its_richest_format(site, provider):
    offer_contentdm(provider, "oai_dc", "oai_qdc")
    provider.fault = lambda asked, _: provider.page(asked, provider.items, None)
    [found] = site.remote("probe", provider.url, "--json").lines
    assert (found["profile"], found["metadata_prefix"]) == ("contentdm", "oai_qdc")


def test_a_probe_passes_over_a_format_that_is_listed_but_not_given(site, provider):
    offer_contentdm(provider, "oai_dc", "oai_qdc")
    assert site.remote("probe", provider.url, "--json").lines[0]["metadata_prefix"] == "oai_dc"


@pytest.mark.parametrize("default", ["CONTENTdm Server Repository", "DSpace at My University", ""])
def test_a_servers_default_name_is_not_taken_for_the_organization(site, provider, default):
    provider.replies["Identify"] = provider.answer({"verb": "Identify"}).replacing(
        "A library", default
    )
    [found] = site.remote("probe", provider.url, "--json").lines
    assert "organization" not in tomllib.loads(found["source_file"])
    assert "Fill in the organization" in found["warnings"][-1]
