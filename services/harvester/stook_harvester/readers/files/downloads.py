"""Downloads files from the web or from S3, each into a temporary file."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from tempfile import NamedTemporaryFile

from stook_harvester.hub.harvest_config import FileHarvest
from stook_harvester.readers import HarvestError
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.files.archives import unpack
from stook_harvester.readers.files.kinds import (
    COMPRESSED,
    File,
    is_wanted,
    is_web_page,
    packing_of,
    printable,
    suffix_by_content,
)
from stook_harvester.readers.web import WebClient
from stook_records.errors import InvalidError
from stook_records.limits import MIB
from stook_runtime.files.s3 import Bucket, S3Error, split_address

DOWNLOAD_BYTES = 100 * 1024 * MIB


def from_web(config: FileHarvest, context: ReadContext, suffixes: Sequence[str]) -> Iterator[File]:
    with (
        closing(WebClient(config.path, config, context)) as web,
        NamedTemporaryFile(prefix="stook-") as body,
    ):
        web.get({}, body, DOWNLOAD_BYTES, web.check_status)
        body.flush()
        path = Path(body.name)
        name = web.url.partition("#")[0].partition("?")[0]  # A query may hold a key.
        if is_web_page(path):
            raise HarvestError(
                f"{name} answered with a web page and not with a file, so it may block us or want "
                "a login. `path` must be the address that downloads the file itself."
            )
        if not packing_of(path):  # A server may call a .gz an encoding, which HTTP has undone.
            name = COMPRESSED.sub("", name)
        yield from _typed(File(name, path), context, suffixes)


def from_s3(address: str, context: ReadContext, suffixes: Sequence[str]) -> Iterator[File]:
    bucket_name, key = split_address(address)
    folder = key and key.removesuffix("/") + "/"
    try:
        with closing(Bucket(bucket_name)) as bucket:
            if key != folder and bucket.has(key):
                yield from _object(bucket, key, context, suffixes)
                return
            is_empty = True
            for each in bucket.keys(folder):
                is_empty = False
                context.check()
                if is_wanted(each.removeprefix(folder), suffixes):
                    yield from _object(bucket, each, context, suffixes)
            if is_empty:
                hint = " In S3, * is no pattern: name the folder." if "*" in key else ""
                raise HarvestError(f"Nothing is at {address}, or under it.{hint}")
    except (S3Error, InvalidError) as error:
        raise HarvestError(str(error)) from error


def _object(
    bucket: Bucket, key: str, context: ReadContext, suffixes: Sequence[str]
) -> Iterator[File]:
    with NamedTemporaryFile(prefix="stook-") as body:
        bucket.download(key, body, lambda _: context.check())
        body.flush()
        file = File(printable(bucket.address(key)), Path(body.name))
        yield from _typed(file, context, suffixes)


def _typed(download: File, context: ReadContext, suffixes: Sequence[str]) -> Iterator[File]:
    """Unpack a download. A file without a known suffix gets one from its content."""
    for file in unpack(download, suffixes, context):
        if not file.path or file.name.lower().endswith(tuple(suffixes)):
            yield file
        elif (suffix := suffix_by_content(file.path)) in suffixes:
            yield File(f"{file.name} as {suffix}", file.path)
        else:
            raise HarvestError(
                f"{file.name} is not a {' or '.join(suffixes)} file, nor an archive. "
                "Check `path` and `kind` in [harvest]."
            )
