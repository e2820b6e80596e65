import pytest

pytestmark = pytest.mark.one_back_end

ROUTES = "/api/v1/harvester/hub"


@pytest.fixture
def url(name):
    return f"{ROUTES}/files/{name}/deep/é.xsl"


def put(site, url, text, version):
    return site.http.put(url, json={"text": text, "version": version})


def test_a_new_file_is_read_back_as_it_was_written(site, url):
    first = put(site, url, "one\r\n", None).json()
    assert site.http.get(url).json() == first


def test_a_file_is_not_made_twice(site, url):
    put(site, url, "one", None)
    assert put(site, url, "again", None).status_code == 409


def test_a_file_that_changed_since_it_was_read_is_neither_overwritten_nor_deleted(site, url):
    first = put(site, url, "one", None).json()
    site.write(first["path"], "by hand")
    assert "changed since you opened it" in put(site, url, "two", first["version"]).json()["detail"]
    assert site.http.delete(url, params={"version": first["version"]}).status_code == 409


def test_a_file_is_changed_at_its_current_version(site, url):
    site.write(put(site, url, "one", None).json()["path"], "by hand")
    last = put(site, url, "two", site.http.get(url).json()["version"]).json()
    assert {"path": last["path"], "size": 3} in site.api.each("harvester", "hub", "files")


def test_a_file_is_deleted_at_its_current_version(site, url):
    last = put(site, url, "one", None).json()
    assert site.http.delete(url, params={"version": last["version"]}).status_code == 204
    assert site.http.get(url).status_code == 404


def make_source(site, name, harvest):
    request = {"changes": {"harvest": harvest}, "version": None}
    return site.http.patch(f"{ROUTES}/sources/{name}", json=request).json()


def test_a_source_is_made_from_its_keys(site, name):
    harvest = {"kind": "table", "path": "a.csv"}
    made = make_source(site, name, harvest | {"id": None})
    assert made["settings"] == {"harvest": harvest}
    assert site.api.get("harvester", "sources", name)["kind"] == "table"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"harvest": {"pth": "b.csv"}}, 'Did you mean "path"?'),
        ({"harvest": {"sheet": [None]}}, "cannot take this change"),
        ({"harvest": None}, '"harvest" is missing'),
    ],
)
def test_a_change_that_would_break_a_source_is_refused(site, name, changes, message):
    url = f"{ROUTES}/sources/{name}"
    made = make_source(site, name, {"kind": "table", "path": "a.csv"})
    refusal = site.http.patch(url, json={"changes": changes, "version": made["version"]})
    assert message in refusal.json()["detail"]
    assert site.http.get(url).json() == made
