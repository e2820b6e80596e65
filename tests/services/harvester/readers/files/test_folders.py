import gzip
import os

import pytest
from pydantic import ValidationError

from stook_harvester.readers import HarvestError
from stook_harvester.readers.files import check_path
from tests.support.file_trees import ALL, FILES, JUNK, ids
from tests.support.readers import Undisturbed, write, xml_facts, zipped


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("d/*.xml", "ab"),
        ("d/**/*.xml", "zab"),
        ("d/**/**", "zabg"),
        ("*/[a]", "z"),
        ("d/*.mods", "m"),
        ("d/m.mods", "m"),
        ("d/g.xml.gz", "g"),
        (" d\\a\\z.XML", "z"),
        ("scans [old]/*.xml", "o"),
    ],
)
def test_a_path_names_files_by_name_or_by_pattern(tmp_path, path, expected):
    others = {"m.mods": '<r id="m"/>', "g.xml.gz": gzip.compress(b'<r id="g"/>')}
    write(tmp_path / "d", ALL | others)
    write(tmp_path, {"scans [old]/o.xml": '<r id="o"/>'})
    assert "".join(ids(tmp_path, path)) == expected


@pytest.mark.parametrize("path", ["data\new", " ", "ftp://example.org/a", "s3://", "https://"])
def test_a_path_that_cannot_be_meant_is_refused(tmp_path, path):
    with pytest.raises(ValidationError, match="must"):
        ids(tmp_path, path)


def test_the_check_before_a_run_asks_only_that_a_patterns_folder_exists(tmp_path):
    write(tmp_path, {"d/a.txt": "", "d/e.zip": zipped(JUNK)})
    assert "no file or folder e." in check_path("e/*.xml", tmp_path)
    assert check_path("d/*.xml", tmp_path) is None


def test_a_folder_without_files_of_the_right_kind_fails_the_run(tmp_path):
    write(tmp_path, {"d/a.txt": "", "d/e.zip": zipped(JUNK)})
    with pytest.raises(HarvestError, match=r"d has no files of a kind that is read, such as \.xml"):
        ids(tmp_path, "d")


def test_links_in_a_folder_are_followed_but_not_in_circles(tmp_path):
    write(tmp_path, {"d/a.xml": '<r id="a"/>', "other/b.xml": '<r id="b"/>'})
    for name, target in {"loop": "d", "more": "other", "x.xml": "gone"}.items():
        (tmp_path / "d" / name).symlink_to(tmp_path / target)
    assert ids(tmp_path, "d") == ["a", "b", "d/x.xml"]


def test_a_folder_that_cannot_be_listed_fails_the_run(tmp_path, monkeypatch):
    def scandir(path, real=os.scandir):  # Permissions do not stop root, who may run the tests.
        if path.name == "a":
            raise PermissionError(13, "Permission denied")
        return real(path)

    write(tmp_path, FILES)
    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", scandir)
        with pytest.raises(HarvestError, match="The folder a cannot be read: Permission denied"):
            ids(tmp_path)


def test_a_stop_is_noticed_in_a_file_that_yields_nothing(tmp_path):
    class Stopping(Undisturbed):
        checks = 0

        def check(self):
            self.checks += 1
            if self.checks > 3:
                raise KeyboardInterrupt

    write(tmp_path, {"a.xml": f"<all>{f'<x>{0:01000}</x>' * 2000}</all>"})
    with pytest.raises(KeyboardInterrupt):
        list(xml_facts(Stopping(tmp_path, None), "a.xml", record="r"))
