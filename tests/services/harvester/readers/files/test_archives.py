import gzip
import tempfile
import zipfile

import pytest

from stook_harvester.readers import HarvestError
from stook_harvester.readers.files import archives
from tests.support.file_trees import ALL, FILES, ids
from tests.support.readers import harvest_xml, tarred, write, zipped

ZIP, TAR = zipped(FILES), tarred(FILES.items())


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("all.zip", zipped(ALL)),
        ("all.tar", tarred((f"./{name}", text) for name, text in ALL.items())),
        ("all.tgz", tarred(ALL.items(), "gz")),
        ("all.tar.bz2", tarred(ALL.items(), "bz2")),
        ("all.tar.xz", tarred(ALL.items(), "xz")),
        ("nested.ZIP", zipped({"in\\all.tar.gz": tarred(ALL.items(), "gz")})),
        ("misnamed.xml", zipped(ALL)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_gives_what_its_folder_would_in_the_same_order(tmp_path, name, content):
    write(tmp_path / "plain", ALL)
    write(tmp_path / "packed", {name: content})
    assert ids(tmp_path, "plain") == ["z", "a", "b"]
    assert ids(tmp_path, f"packed/{name}") == ids(tmp_path, "packed") == ["z", "a", "b"]


def test_odd_members_are_read_without_writing_under_their_names(tmp_path, monkeypatch):
    (temporary := tmp_path / "deep" / "tmp").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    write(tmp_path, {"private.xml": '<r id="private"/>'})
    members = [
        ("../up.xml", '<r id="up"/>'),
        (f"{tmp_path}/absolute.xml", '<r id="absolute"/>'),
        ("link.xml", tmp_path / "private.xml"),
        ("twice.xml", '<r id="first"/>'),
        ("twice.xml", '<r id="second"/>'),
        ("caf\udce9\n.xml", "<r>\n<broken></r>"),
    ]
    write(tmp_path, {"odd.tar": tarred(members)})
    before = set(tmp_path.rglob("*"))
    harvested = harvest_xml(tmp_path, "odd.tar", id="@id")
    assert list(harvested.records) == ["absolute", "up", "first", "second"]
    assert "line 2" in harvested.failures["odd.tar/caf\\xe9\\n.xml"]
    assert "it is a link" in harvested.failures["odd.tar/link.xml"]
    assert set(tmp_path.rglob("*")) == before


def patched(data, offset, value):
    """A zip whose first entry in the directory says something else."""
    start = data.index(b"PK\x01\x02") + offset
    return data[:start] + value + data[start + len(value) :]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("cut.zip", ZIP[:-30], "cut.zip cannot be unpacked"),
        ("checksum.zip", patched(ZIP, 16, b"\0\0\0\0"), "Bad CRC"),
        ("locked.zip", patched(ZIP, 8, b"\x01"), "protected by a password"),
        ("method.zip", zipped(FILES, zipfile.ZIP_BZIP2), "another method"),
        ("huge.zip", patched(ZIP, 24, b"\0\0\0\x7f"), "expands by over 256 MiB"),
        ("cut.tar", TAR[:1024], "cut off or damaged"),
        ("spoilt.tar", TAR[:1024] + b"x" * 512 + TAR[1536:], "cut off or damaged"),
        ("cut.tar.gz", gzip.compress(TAR)[:-4], "cannot be unpacked"),
        ("inner.zip", zipped({"cut.zip": ZIP[:-30]}), "inner.zip/cut.zip cannot be unpacked"),
        ("page.zip", "<html/>", "it is not a zip"),
        ("other.7z", "7z", "it is not a zip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_archive_that_cannot_be_read_whole_fails_the_run(tmp_path, name, content, message):
    write(tmp_path, {"a.xml": "<r/>", name: content})
    with pytest.raises(HarvestError, match=message):
        ids(tmp_path)


def test_expansion_members_and_layers_have_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "FREE_EXPANSION_BYTES", 2**20)
    monkeypatch.setattr(archives, "MEMBERS", 9)
    onion = ZIP
    for _ in range(archives.LAYERS):
        onion = zipped({"in.zip": onion})
    files = {"b.xml.gz": gzip.compress(bytes(2**22)), "many.zip": zipped(ALL), "onion.zip": onion}
    write(tmp_path, files)
    for name, message in zip(files, ["expands by", "over 9 files", "over 6 deep"], strict=True):
        with pytest.raises(HarvestError, match=message):
            ids(tmp_path, name)


def test_a_workbook_is_no_archive(tmp_path):
    write(tmp_path, {"book": zipped({"[Content_Types].xml": "<Types/>", "xl/a.xml": "<r/>"})})
    harvested = harvest_xml(tmp_path, "book")
    assert (harvested.records, list(harvested.failures)) == ({}, ["book"])
