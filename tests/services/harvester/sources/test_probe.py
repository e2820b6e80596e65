import tomllib

from tests.support.hubs import stook
from tests.support.provider import Reply, items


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
