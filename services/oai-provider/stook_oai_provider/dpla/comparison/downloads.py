"""Reads DPLA's bulk downloads: JSON Lines, gzipped or not, in one file or in parts."""

import gzip
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import IO

from pydantic import ValidationError

from stook_client.models.oai_provider.dpla_comparison import UploadedFile
from stook_oai_provider.dpla.comparison.items import DplaItem
from stook_records.errors import InvalidError
from stook_records.limits import MIB, RECORD_BYTES
from stook_runtime.files.s3 import Bucket, split_address
from stook_runtime.tasks.queue import Job

_LINE_BYTES = 2 * RECORD_BYTES  # An item holds its original record too.


def uploaded_items(files: Sequence[UploadedFile], job: Job) -> Iterator[DplaItem]:
    for each in files:
        if len(files) == 1 or _is_part(each.name):
            with job.open(each.upload) as file:
                yield from read_items(file, each.name)


def s3_items(address: str, job: Job) -> Iterator[DplaItem]:
    """Yield the items of one object, or of all objects under a prefix."""
    name, key = split_address(address)
    with closing(Bucket(name)) as bucket:
        folder = f"{key.rstrip('/')}/" if key else ""
        parts = (each for each in bucket.keys(folder) if _is_part(each.removeprefix(folder)))
        for part in [key] if key != folder and bucket.has(key) else parts:
            with tempfile.TemporaryFile() as file:
                bucket.download(part, file, lambda size: job.advance(0))
                file.seek(0)
                yield from read_items(file, bucket.address(part))


def _is_part(path: str) -> bool:
    """Beside the parts lie files such as _SUCCESS, _MANIFEST and checksums."""
    return all(name and not name.startswith(("_", ".")) for name in path.split("/"))


def read_items(file: IO[bytes], name: str) -> Iterator[DplaItem]:
    """Any damage ends the reading, since a skipped item would be reported as missing."""
    zipped = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    stream = gzip.GzipFile(fileobj=file, mode="rb") if zipped else file
    try:
        for number, line in enumerate(iter(partial(stream.readline, _LINE_BYTES), b""), 1):
            if len(line) == _LINE_BYTES:
                raise _refusal(name, number, f"it is longer than {_LINE_BYTES // MIB} MiB")
            if text := line.removeprefix(b"\xef\xbb\xbf").strip():
                yield _item(text, name, number)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InvalidError(f"{name} is damaged or cut short. Download it again.") from error


def _item(line: bytes, name: str, number: int) -> DplaItem:
    try:
        return DplaItem.model_validate_json(line)
    except ValidationError as error:
        fault = error.errors()[0]
        field = ".".join(map(str, fault["loc"]))
        why = f"{field}: {fault['msg']}" if field else "it is not a JSON object"
        raise _refusal(name, number, why) from error


def _refusal(name: str, number: int, why: str) -> InvalidError:
    return InvalidError(
        f"{name}, line {number:,} is not one of DPLA's items ({why}). "
        "A bulk download is JSON Lines, with an item on each line."
    )
