"""Opens a service's part of a backup for writing or for reading."""

import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from sqlalchemy.exc import DatabaseError

from stook_records.errors import InvalidError
from stook_runtime.database import Database
from stook_runtime.database.migrating import migrate
from stook_runtime.database.sqlite import SqliteDatabase

_TABLES = "tables.sqlite"
_ALEMBIC = threading.Lock()  # Alembic keeps the current migration in a global.


@dataclass(frozen=True, slots=True)
class Part:
    tables: Database
    files: ZipFile


@contextmanager
def writing_part(stream: IO[bytes], migrations: Path) -> Iterator[Part]:
    with (
        tempfile.TemporaryDirectory(prefix="stook-") as folder,
        ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as files,
    ):
        with _up_to_date(Path(folder, _TABLES), migrations) as tables:
            yield Part(tables, files)
        files.write(Path(folder, _TABLES), _TABLES)  # Closing has emptied its write-ahead log.


@contextmanager
def reading_part(stream: IO[bytes], migrations: Path) -> Iterator[Part]:
    """Raises `InvalidError` for a part that a newer version wrote."""
    with tempfile.TemporaryDirectory(prefix="stook-") as folder:
        try:
            files = ZipFile(stream)
            path = Path(files.extract(_TABLES, folder))
        except (BadZipFile, KeyError) as error:
            raise InvalidError(f"The file is no part of a backup: {error}") from error
        with files, _up_to_date(path, migrations) as tables:
            yield Part(tables, files)


@contextmanager
def _up_to_date(path: Path, migrations: Path) -> Iterator[Database]:
    try:
        tables = SqliteDatabase(path)
    except DatabaseError as error:
        raise InvalidError(f"The backup's tables cannot be read: {error.orig}.") from error
    with closing(tables):
        with _ALEMBIC:
            migrate(tables, migrations)
        yield tables
