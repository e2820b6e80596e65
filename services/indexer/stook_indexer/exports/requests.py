"""Checks that the options of an export go together."""

import re

from stook_client.models.indexer.exports import ExportRequest
from stook_records.errors import InvalidError

_DESTINATION = re.compile(r"s3://[A-Za-z0-9._-]+/")


def check_request(request: ExportRequest) -> None:
    """Raises `InvalidError` if its parts do not go together."""
    if request.destination is not None and not _DESTINATION.match(request.destination):
        raise InvalidError(
            f'"{request.destination}" is no place in S3. '
            "Write it as s3://BUCKET/maps.xml, or s3://BUCKET/ for the top of a bucket."
        )
    if request.format == "xml" and request.fields:
        raise InvalidError("XML has whole records. Fields can be chosen for the other formats.")
    if request.format != "xml" and (request.container or request.chunk):
        raise InvalidError("Only XML comes in chunks, or in an archive or a folder.")
    if request.chunk and not request.container:
        raise InvalidError("Chunks are several files, so they need a zip, a tar or a folder.")
    if request.container == "folder" and not request.destination:
        raise InvalidError("A task's output is one file, so a folder needs a `destination`.")
    if request.container != "folder" and (request.destination or "").endswith("/"):
        raise InvalidError(f"{request.destination} is a folder. Add a file's name to it.")
