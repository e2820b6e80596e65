import io
import tarfile
import tracemalloc
import zipfile

import pytest

from stook_indexer.exports.archives import write_archive


def written(path, kind, contents):
    with path.open("w+b") as file:
        write_archive(file, kind, ((name, io.BytesIO(data)) for name, data in contents.items()))
    return path


def numbered(count):
    return {f"caf\u00e9/{number}.xml": b"<r/>" * (number % 300) for number in range(count)}


@pytest.mark.parametrize("count", [0, 1, 100, 201])
def test_a_zip_has_every_member_in_order(tmp_path, count):
    contents = numbered(count)
    with zipfile.ZipFile(written(tmp_path / "a.zip", "zip", contents)) as archive:
        assert [(name, archive.read(name)) for name in archive.namelist()] == [*contents.items()]


@pytest.mark.slow
def test_a_zip_of_more_members_than_the_plain_format_counts_is_a_zip64(tmp_path):
    contents = {str(number): b"%d" % number for number in range(66_000)}
    path = written(tmp_path / "a.zip", "zip", contents)
    with zipfile.ZipFile(path) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == contents
    zip64_end = path.read_bytes()[-98:]
    assert zip64_end.startswith(b"PK\6\6")
    assert int.from_bytes(zip64_end[32:40], "little") == 66_000


@pytest.mark.parametrize(("kind", "mode"), [("tar", "r:"), ("tar.gz", "r:gz")])
@pytest.mark.parametrize("count", [0, 300])
def test_a_tar_has_every_member_in_order(tmp_path, kind, mode, count):
    contents = numbered(count) | ({"long" * 100: b"<r/>"} if count else {})
    with tarfile.open(written(tmp_path / "a", kind, contents), mode) as archive:
        found = [(each.name, archive.extractfile(each).read()) for each in archive]
    assert found == [*contents.items()]


@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_an_archives_memory_is_level_at_ten_times_the_files(kind, tmp_path):
    def peak(files):
        members = ((f"{'n' * 80}{number}", io.BytesIO(b"<a/>")) for number in range(files))
        with (tmp_path / "archive").open("w+b") as file:
            tracemalloc.start()
            write_archive(file, kind, members)
            most = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        return most

    # The lower of two, since Python grows tables of its own now and then.
    assert min(peak(1000), peak(1000)) < peak(100) + 100_000
