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


@pytest.fixture
def outside(hub, tmp_path):
    """A file outside the hub. The hub gets links that lead out, and hidden and large files."""
    outside = tmp_path / "outside.xml"
    outside.write_text("theirs")
    hub.write(".stook/state.json", "{}")
    hub.write("harvester.env", "KEY=secret")
    hub.write("big.xml", b" " * (FILE_BYTES + 1))
    hub.write("tests/one.xspec", "")
    hub.records("maps", [])
    for link, target in {"link.xml": outside, "up": tmp_path, "in": hub.folder / ".stook"}.items():
        (hub.folder / link).symlink_to(target)
    return outside


@pytest.mark.usefixtures("outside")
def test_only_the_hubs_own_text_files_are_listed(editor):
    listed = sorted(file.path for file in editor.files())
    assert listed == ["hub.toml", "sources/maps.toml", "tests/one.xspec"]


def test_only_the_hubs_own_text_files_can_be_read_or_written(editor, outside):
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


def test_a_hub_toml_with_a_mistake_is_not_saved(editor):
    version = editor.read("hub.toml").version
    with pytest.raises(InvalidError, match=r'hub.toml, line 1: "nam" is not a known key'):
        editor.write("hub.toml", 'nam = "Ours"', version)
    assert editor.read("hub.toml").version == version


def test_hub_toml_cannot_be_deleted(editor):
    version = editor.read("hub.toml").version
    with pytest.raises(InvalidError, match="cannot be deleted"):
        editor.delete("hub.toml", version)
    assert editor.read("hub.toml").version == version


def test_a_source_with_an_impossible_name_is_not_saved(editor):
    with pytest.raises(InvalidError, match="cannot be a source's name"):
        editor.write("sources/our maps.toml", MAPS, None)
    assert [file.path for file in editor.files()] == ["hub.toml"]


def test_xml_that_declares_another_encoding_is_not_saved(editor):
    with pytest.raises(InvalidError, match="ISO-8859-1"):
        editor.write("a.xml", '<?xml version="1.0" encoding="ISO-8859-1"?><é/>', None)
    assert [file.path for file in editor.files()] == ["hub.toml"]


def test_a_file_that_is_not_utf_8_is_not_opened(hub, editor):
    with pytest.raises(InvalidError, match="not UTF-8"):
        editor.read(hub.write("old.xml", b"\xe9"))


def test_a_read_only_hub_says_so_and_keeps_no_draft(hub, editor, monkeypatch):
    def refuse(*_):  # Permissions would not stop root.
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InvalidError, match="The hub is read-only to the harvester"):
        editor.write("a.txt", "text", None)
    assert [file.name for file in hub.folder.iterdir()] == ["hub.toml"]
