import csv
import gzip
import json
from types import SimpleNamespace

import pytest
from pydantic import SecretStr

from stook_oai_provider.dpla.comparison.api_client import fetch_item
from stook_records.errors import ConflictError, OutageError
from stook_runtime.settings import Settings
from tests.support.dpla import item, record, web_server
from tests.support.hubs import Hub, counts
from tests.support.provider import Reply
from tests.support.sites import serving

KEY = "0123456789abcdef-123456789abcdef"
HUB = '[oai]\nidentifier_prefix = "oai:test:"\n[dpla]\nid_prefix = "us"\nprovider = "Our Hub"\n'
JSON = {"Content-Type": "application/json"}
ITEMS = {
    name: item(f"us--oai:test:maps:{name}", title)
    for name, title in {"same": "A title", "new": "Old", "gone": "Gone", "stray": "Stray"}.items()
}


def dplas_api(request):
    if request.headers["Authorization"] != KEY:
        return Reply(f'{{"error": "{request.headers["Authorization"]}"}}', 403, JSON)
    if not request.path.startswith("/v2/items/"):
        return Reply("No such page", 404)
    docs = [each for each in ITEMS.values() if request.path == f"/v2/items/{each['id']}"]
    return (
        Reply(json.dumps({"count": 1, "docs": docs}), 200, JSON) if docs else Reply("", 404, JSON)
    )


@pytest.fixture(scope="module")
def dpla():
    with web_server(dplas_api) as server:
        yield server


@pytest.fixture(scope="module")
def site(tmp_path_factory, new_environment, dpla):
    hub = Hub(tmp_path_factory.mktemp("dpla"))
    hub.write("hub.toml", HUB)
    settings = {"STOOK_DPLA_API": f"{dpla.url}/v2", "STOOK_DPLA_KEY": KEY}
    with serving(hub.folder, **new_environment(), **settings) as site:
        site.records("maps", [record("gone")])
        site.run("maps")
        site.promote("maps")
        assert len(site.prod.live()) == 1
        bad = record("bad", edm_rights="=1+1", edm_isShownAt=f"{dpla.url}/page")
        link = {"edm_isShownAt": f"{dpla.url}/page"}
        for each in ITEMS.values():
            each["isShownAt"] = link["edm_isShownAt"]
        new = record("new", dcterms_date=[], **link)
        site.records("maps", [record("same", **link), new, bad, record([], **link)])
        assert counts(site.run("maps")) == {"published": 3, "failed": 1}, "No id, no record."
        site.promote("maps", force=True)
        yield site


@pytest.fixture(scope="module")
def preflight(site, tmp_path_factory):
    output = tmp_path_factory.mktemp("preflight") / "all.csv"
    return SimpleNamespace(done=site.remote("preflight", "maps", "--output", output), output=output)


def test_a_preflight_counts_the_records_that_dpla_would_reject(preflight):
    done = preflight.done
    assert done.status == 1
    assert done.out.startswith("Rejected: Neither rights text nor")
    assert "would reject 1, and take 1 with warnings and 1 with none" in done.out


def test_a_preflights_report_lists_every_record(preflight):
    rows = list(csv.DictReader(preflight.output.read_text().splitlines()))
    assert [(r["identifier"][14:], r["verdict"], r["reason"], r["value"]) for r in rows] == [
        ("bad", "rejected", "no-rights", ""),
        ("bad", "rejected", "invalid-rights-uri", "'=1+1"),
        ("new", "warned", "no-date", ""),
        ("same", "clean", "", ""),
    ]
    assert rows[3]["dpla_id"] == ITEMS["same"]["id"]


def test_a_preflight_of_an_unknown_source_is_refused(site):
    route = "/api/v1/oai-provider/preflights"
    assert site.http.post(route, json={"source": "map"}).status_code == 404
    unknown = site.remote("preflight", "map")
    assert (unknown.status, unknown.err) == (2, 'dev has no source "map". Did you mean "maps"?\n')


@pytest.fixture(scope="module")
def summary(site):
    """The result of a preflight that checks links."""
    [summary] = site.remote("preflight", "maps", "--env", "prod", "--links", "--json").lines
    return summary


def test_links_on_this_machine_are_refused_by_default(summary, dpla):
    tallies = [(each["reason"], each["records"]) for each in summary["reasons"]]
    assert tallies[:2] == [("no-rights", 1), ("private-address", 3)]
    assert ("HEAD", "/page") not in dpla.asked


def test_the_api_gives_the_summary_that_the_command_printed(site, summary):
    tasks = site.api.each("oai-provider", "tasks")
    task = next(each for each in tasks if each["request"].get("links"))
    assert site.api.get("oai-provider", "preflights", task["id"]) == summary


def test_only_a_record_in_the_feed_has_a_verdict(site):
    route = "/api/v1/oai-provider/feeds/prod/verdict?identifier=oai:test:maps:"
    verdict = site.http.get(f"{route}new").json()
    assert (verdict["dpla_id"], verdict["rejected"]) == (ITEMS["new"]["id"], False)
    assert [each["reason"] for each in verdict["remarks"]] == ["no-date"]
    assert site.http.get(f"{route}gone").status_code == 404


@pytest.fixture(scope="module")
def comparison(site, tmp_path_factory):
    """A comparison with a download of two parts and a manifest."""
    tmp_path = tmp_path_factory.mktemp("download")
    items = [*ITEMS.values(), ITEMS["gone"], ITEMS["stray"], item("theirs", provider="Other")]
    lines = [json.dumps({"_source": each}).encode() + b"\n" for each in items]
    folder, output = Hub(tmp_path), tmp_path / "out.jsonl"
    folder.write("bulk/part-0.gz", gzip.compress(b"".join(lines[:2])))
    folder.write("bulk/part-1", b"".join(lines[2:]))
    folder.write("bulk/_MANIFEST", "Prose")
    done = site.remote("dpla", "compare", tmp_path / "bulk", "--output", output)
    return SimpleNamespace(done=done, output=output, folder=tmp_path)


def test_a_comparison_counts_and_shows_the_differences(comparison):
    done = comparison.done
    assert done.status == 1
    assert "The same at DPLA: 1 record\nThe download has 7 items, with 1 not" in done.out
    assert 'title: we have "A title", and DPLA has "Old"' in done.out


def test_a_comparisons_report_lists_every_difference(comparison):
    rows = [json.loads(line) for line in comparison.output.read_text().splitlines()]
    assert [(row["identifier"][14:], row["standing"], row["field"]) for row in rows] == [
        ("bad", "missing", None),
        ("new", "differs", "title"),
        ("new", "differs", "date"),
        ("gone", "removed", None),
        ("stray", "unknown", None),
    ]
    assert rows[0]["note"].startswith("DPLA would reject it: Neither rights")


def test_a_download_that_cannot_be_read_is_refused(site, comparison):
    for name, complaint in {
        "bulk/_MANIFEST": "_MANIFEST, line 1",
        "none": "cannot be read",
    }.items():
        refused = site.remote("dpla", "compare", comparison.folder / name)
        assert refused.status == 2
        assert complaint in refused.err


def test_a_record_is_looked_up_by_either_id(site):
    for wanted, expected in {
        "oai:test:maps:same": (0, "same"),
        ITEMS["new"]["id"]: (0, "differs"),
        "maps:gone": (0, "removed"),
        "oai:test:maps:stray": (0, "unknown"),
        "maps:bad": (1, "missing"),
        "../?x": (1, None),
    }.items():
        done = site.remote("dpla", "lookup", wanted, "--json")
        assert (done.status, done.lines[0]["standing"]) == expected


def test_a_lookup_links_to_the_items_page_at_dpla(site):
    shown = site.remote("dpla", "lookup", "maps:new").out
    assert f"https://dp.la/item/{ITEMS['new']['id']}" in shown


@pytest.mark.parametrize(
    ("key", "path", "kind", "complaint"),
    [
        ("", "v2", ConflictError, "needs a key"),
        (f"{KEY}\n{KEY}", "v2", ConflictError, "needs a key"),
        (KEY[::-1], "v2", ConflictError, "refuses the key"),
        (KEY, "v3", OutageError, "HTTP 404 and no item"),
    ],
)
def test_the_apis_refusals_never_show_the_key(dpla, key, path, kind, complaint):
    settings = Settings(dpla_api=f"{dpla.url}/{path}", dpla_key=SecretStr(key))
    with pytest.raises(kind, match=complaint) as raised:
        fetch_item(settings, ITEMS["same"]["id"])
    assert all(each not in f"{raised.value}{dpla.asked}" for each in (KEY, KEY[::-1]))
