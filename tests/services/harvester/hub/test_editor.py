import errno
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from stook_harvester.hub import Hub
from stook_harvester.hub.editor import Editor
from stook_harvester.hub.paths import FILE_BYTES
from stook_records.errors import ConflictError, InvalidError
from stook_runtime.database.sqlite import SqliteDatabase

pytestmark = pytest.mark.one_back_end

ROUTES = "/api/v1/harvester/hub"
MAPS = """\
# Ask for Sundays only.
organization = "Maps"  # As on their letterhead.

[harvest]
kind = "oai"
url = "https://example.edu/oai"  # New in May.
delay = 2
sets = [
    "maps",  # Not the atlases.
]
"""


@pytest.fixture
def editor(hub, tmp_path):
    database = SqliteDatabase(tmp_path / "harvester.sqlite")
    yield Editor(Hub(hub.folder), database)
    database.close()


def test_a_file_is_made_changed_and_deleted_only_at_its_version(site, name):
    url = f"{ROUTES}/files/{name}/deep/é.xsl"

    def put(text, version):
        return site.http.put(url, json={"text": text, "version": version})

    first = put("one\r\n", None).json()
    assert site.http.get(url).json() == first
    assert put("again", None).status_code == 409
    site.write(first["path"], "by hand")
    assert "changed since you opened it" in put("two", first["version"]).json()["detail"]
    assert site.http.delete(url, params={"version": first["version"]}).status_code == 409
    last = put("two", site.http.get(url).json()["version"]).json()
    assert {"path": last["path"], "size": 3} in site.api.each("harvester", "hub", "files")
    assert site.http.delete(url, params={"version": last["version"]}).status_code == 204
    assert site.http.get(url).status_code == 404


def test_a_source_is_made_and_changed_by_its_keys(site, name):
    url = f"{ROUTES}/sources/{name}"
    harvest = {"kind": "table", "path": "a.csv"}
    made = site.http.patch(
        url, json={"changes": {"harvest": harvest | {"id": None}}, "version": None}
    ).json()
    assert made["settings"] == {"harvest": harvest}
    for changes, message in [
        ({"harvest": {"pth": "b.csv"}}, 'Did you mean "path"?'),
        ({"harvest": {"sheet": [None]}}, "cannot take this change"),
        ({"harvest": None}, '"harvest" is missing'),
    ]:
        refusal = site.http.patch(url, json={"changes": changes, "version": made["version"]})
        assert message in refusal.json()["detail"]
    assert site.http.get(url).json() == made
    assert site.api.get("harvester", "sources", name)["kind"] == "table"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_patch_keeps_comments_order_and_line_ends(hub, editor, newline):
    path = hub.write("sources/maps.toml", MAPS.replace("\n", newline))
    (hub.folder / path).chmod(0o640)
    harvest = {"url": "https://example.org/oai", "delay": None, "sets": ["maps"]}
    changes = {"schedule": False, "harvest": harvest, "publish": {"set": "views"}}

    editor.patch(path, changes, editor.settings(path).version)

    expected = MAPS.replace(".edu", ".org").replace("delay = 2\n", "")
    expected = expected.replace("head.\n", "head.\nschedule = false\n")
    expected += '\n[publish]\nset = "views"\n'
    assert editor.read(path).text == expected.replace("\n", newline)
    assert (hub.folder / path).stat().st_mode & 0o777 == 0o640


def test_of_edits_at_the_same_moment_one_is_saved(editor):
    version = editor.write("a.txt", "start", None).version
    with ThreadPoolExecutor(6) as pool:
        edits = [pool.submit(editor.write, "a.txt", str(n), version) for n in range(6)]
    [saved] = [each.result() for each in edits if not isinstance(each.exception(), ConflictError)]
    assert editor.read("a.txt") == saved


def test_only_the_hubs_own_text_files_are_in_reach(hub, editor, tmp_path):
    outside = tmp_path / "outside.xml"
    outside.write_text("theirs")
    hub.write(".stook/state.json", "{}")
    hub.write("harvester.env", "KEY=secret")
    hub.write("big.xml", b" " * (FILE_BYTES + 1))
    hub.write("tests/one.xspec", "")
    hub.records("maps", [])
    for link, target in {"link.xml": outside, "up": tmp_path, "in": hub.folder / ".stook"}.items():
        (hub.folder / link).symlink_to(target)

    listed = sorted(file.path for file in editor.files())
    assert listed == ["hub.toml", "sources/maps.toml", "tests/one.xspec"]
    for path in [
        *("../outside.xml", str(outside), "tests/../../outside.xml", "..\\outside.xml", "a\0.xml"),
        *("link.xml", "up/outside.xml", "up/new.xml", "in/state.json", ".stook/state.json"),
        *("harvester.env", "big.xml", "", "hub.toml/a.xml", "a" * 300 + ".xml"),
    ]:
        with pytest.raises(InvalidError):
            editor.read(path)
        with pytest.raises(InvalidError):
            editor.write(path, "ours", None)
    assert outside.read_text() == "theirs"


def test_what_would_break_the_hub_or_be_misread_is_not_saved(hub, editor):
    version = editor.read("hub.toml").version
    with pytest.raises(InvalidError, match=r'hub.toml, line 1: "nam" is not a known key'):
        editor.write("hub.toml", 'nam = "Ours"', version)
    with pytest.raises(InvalidError, match="cannot be deleted"):
        editor.delete("hub.toml", version)
    with pytest.raises(InvalidError, match="cannot be a source's name"):
        editor.write("sources/our maps.toml", MAPS, None)
    with pytest.raises(InvalidError, match="ISO-8859-1"):
        editor.write("a.xml", '<?xml version="1.0" encoding="ISO-8859-1"?><é/>', None)
    assert [file.path for file in editor.files()] == ["hub.toml"]
    assert editor.read("hub.toml").version == version
    with pytest.raises(InvalidError, match="not UTF-8"):
        editor.read(hub.write("old.xml", b"\xe9"))


def test_a_read_only_hub_says_so_and_keeps_no_draft(hub, editor, monkeypatch):
    def refuse(*_):  # Permissions would not stop root.
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InvalidError, match="The hub is read-only to the harvester"):
        editor.write("a.txt", "text", None)
    assert [file.name for file in hub.folder.iterdir()] == ["hub.toml"]
