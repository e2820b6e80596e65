"""Opens a backup's archive, in a local file or in S3."""

import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO

from stook.files import writing
from stook_records.errors import InvalidError
from stook_runtime.backups.archive import HEADER_BYTES, is_archive, is_header
from stook_runtime.files.s3 import SCHEME, Bucket, S3Error, split_address


@contextmanager
def creating(address: str) -> Iterator[IO[bytes]]:
    """Opens a new archive. It appears only when complete, and replaces only another backup."""
    # If the user forgets FILE, the next argument might name a source's file or hub.toml.
    taken = InvalidError(f"{address} exists, and is not a backup. Choose another name.")
    if not address.startswith(SCHEME):
        path = Path(address)
        with suppress(OSError):  # Writing will say what is wrong.
            if path.is_file() and path.stat().st_size and not is_archive(path):
                raise taken
        with writing(path) as file:
            yield file
        return
    with _in_s3(address) as (bucket, key, file):
        with suppress(S3Error):  # Nothing is there, or the credentials may only write.
            if not is_header(bucket.start(key, HEADER_BYTES)):
                raise taken
        yield file
        file.seek(0)
        bucket.upload(key, file, lambda _: None)


@contextmanager
def opening(address: str) -> Iterator[IO[bytes]]:
    if address.startswith(SCHEME):
        with _in_s3(address) as (bucket, key, file):
            bucket.download(key, file, lambda _: None)
            yield file
        return
    try:
        with Path(address).open("rb") as file:
            yield file
    except OSError as error:
        raise InvalidError(f"{address} cannot be unpacked: {error.strerror}.") from error


@contextmanager
def _in_s3(address: str) -> Iterator[tuple[Bucket, str, IO[bytes]]]:
    name, key = split_address(address)
    if not key.rpartition("/")[2]:
        raise InvalidError(f"{address} names no file. Write it as {SCHEME}BUCKET/monday.stook")
    with closing(Bucket(name)) as bucket, tempfile.TemporaryFile() as file:
        yield bucket, key, file
