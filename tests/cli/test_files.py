import io
import tarfile

import pytest

from stook.files import unpacking
from stook_records.errors import InvalidError


def unpack(folder, name):
    with unpacking(folder) as file, tarfile.open(fileobj=file, mode="w|") as archive:
        member = tarfile.TarInfo(name)
        member.size = 4
        archive.addfile(member, io.BytesIO(b"<r/>"))


def test_a_folder_appears_whole_or_not_at_all_on_any_python(tmp_path, monkeypatch):
    monkeypatch.setattr(tarfile, "_NAMED_FILTERS", {}, raising=False)  # As before 3.11.4.
    with pytest.raises(InvalidError, match="not a file of its folder"):
        unpack(tmp_path / "out", "../../1.xml")
    assert list(tmp_path.iterdir()) == []

    unpack(tmp_path / "out", "maps/1.xml")
    assert (tmp_path / "out" / "maps" / "1.xml").read_text() == "<r/>"
