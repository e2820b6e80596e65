"""A generation's file from 0.1.0 is converted when it is first used."""

import shutil
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from stook_index.sqlite import SqliteIndex, format_1
from stook_index.values import ORGANIZATION, Generation, Query
from stook_records.errors import OutageError

STORED_HUB = Path(__file__).parents[2] / "contract" / "stored" / "0.1.0.zip"
GENERATION = Generation("source", "run")


@pytest.fixture
def path(tmp_path):
    """The largest generation of the hub that 0.1.0 stored."""
    with zipfile.ZipFile(STORED_HUB) as archive:
        members = [e for e in archive.infolist() if "/index/" in e.filename]
        with (
            archive.open(max(members, key=lambda each: each.file_size)) as old,
            (path := tmp_path / f"{GENERATION.name}.sqlite").open("wb") as copy,
        ):
            shutil.copyfileobj(old, copy)
    return path


def old_rows(path, sql, *arguments):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(sql, arguments).fetchall()


def old_entries(path):
    return old_rows(path, "SELECT id, harvested_id, digest, size FROM documents ORDER BY 1, 2")


def entries(index):
    return [(e.id, e.harvested_id, e.digest, e.size) for e in index.entries(GENERATION)]


def test_readers_who_come_at_once_all_get_the_same_ids_and_digests(path):
    expected = old_entries(path)
    assert expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(entries, [SqliteIndex(path.parent)] * 4)) == [expected] * 4


def test_the_organization_is_kept(path):
    sql = "SELECT DISTINCT value FROM facets JOIN fields USING (field) WHERE name = ?"
    [(expected,)] = old_rows(path, sql, ORGANIZATION)
    [facet] = SqliteIndex(path.parent).search([GENERATION], Query(facets=(ORGANIZATION,))).facets
    assert ([each.value for each in facet.values], facet.missing) == ([expected], 0)


def test_a_conversion_that_is_cut_short_leaves_the_file_as_it_was(path, monkeypatch):
    expected, before, whole = old_entries(path), path.read_bytes(), format_1.batches_in

    def until_the_disk_is_full(connection):
        yield next(whole(connection))
        raise OSError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(format_1, "batches_in", until_the_disk_is_full)
        with pytest.raises(OutageError, match="No space left"):
            entries(SqliteIndex(path.parent))
    assert path.read_bytes() == before
    assert entries(SqliteIndex(path.parent)) == expected
