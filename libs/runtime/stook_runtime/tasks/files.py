"""Stores files in parts, so that no request or transaction ever holds a large file."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import IO

from sqlalchemy import Table, delete, select

from stook_records.errors import NotFoundError
from stook_records.limits import PART_BYTES
from stook_runtime.database import Database, upsert


class Files:
    def __init__(self, database: Database, parts: Table) -> None:
        self._database = database
        self._parts = parts

    def put(self, file: str, number: int, data: bytes) -> None:
        row = {"file": file, "number": number, "stored": self._database.now(), "data": data}
        with self._database.write() as connection:
            upsert(connection, self._parts, [row])

    def get(self, file: str, number: int) -> bytes:
        query = select(self._parts.c.data).filter_by(file=file, number=number)
        with self._database.read() as connection:
            data: bytes | None = connection.scalar(query)
        if data is None:
            raise NotFoundError(f"Part {number} of the file is missing, or has expired.")
        return data

    def store(self, file: str, stream: IO[bytes]) -> int:
        """Store the rest of a stream, and return the number of parts."""
        parts = 0
        while data := stream.read(PART_BYTES):
            self.put(file, parts, data)
            parts += 1
        return parts

    @contextmanager
    def open(self, file: str, parts: int) -> Iterator[IO[bytes]]:
        with tempfile.TemporaryFile() as whole:
            whole.writelines(self.get(file, number) for number in range(parts))
            whole.seek(0)
            yield whole

    def remove(self, file: str) -> None:
        with self._database.write() as connection:
            connection.execute(delete(self._parts).filter_by(file=file))

    def expire(self, before: datetime) -> None:
        with self._database.write() as connection:
            connection.execute(delete(self._parts).where(self._parts.c.stored < before))
