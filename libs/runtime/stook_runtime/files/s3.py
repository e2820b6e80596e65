"""Reads and writes objects in Amazon S3 or a compatible service.

It uses the credentials that AWS's own tools find.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from stook_records.errors import InvalidError, StookError

SCHEME = "s3://"


class S3Error(StookError):
    """S3 cannot be reached, or refuses."""


def split_address(address: str) -> tuple[str, str]:
    """The bucket and the key of `s3://bucket/key`. A key is taken as written, not as a URL."""
    bucket, _, key = address[len(SCHEME) :].partition("/")
    return bucket, key


class Bucket:
    """Where there are no credentials, requests go unsigned, which is enough for a public bucket."""

    def __init__(self, name: str) -> None:
        try:
            import boto3
            from boto3.s3.transfer import TransferConfig
            from botocore import UNSIGNED
            from botocore.config import Config
        except ImportError as error:
            raise InvalidError(
                f"{SCHEME}{name} needs Stook's s3 extra, which is not installed. "
                "In Stook's folder, run: pip install -c requirements.lock '.[s3]'"
            ) from error
        self.name = name
        self._transfer = TransferConfig(use_threads=False)
        with self._translate_errors(""):
            session = boto3.Session()
            signature = None if session.get_credentials() else UNSIGNED
            self._client = session.client("s3", config=Config(signature_version=signature))

    def close(self) -> None:
        self._client.close()

    def address(self, key: str) -> str:
        return f"{SCHEME}{self.name}/{key}"

    def has(self, key: str) -> bool:
        with self._translate_errors(key):
            try:
                self._client.head_object(Bucket=self.name, Key=key)
            except self._client.exceptions.ClientError as error:
                if error.response["ResponseMetadata"]["HTTPStatusCode"] == 404:
                    return False
                raise
        return True

    def start(self, key: str, size: int) -> bytes:
        """An object's first bytes."""
        with self._translate_errors(key):
            found = self._client.get_object(Bucket=self.name, Key=key, Range=f"bytes=0-{size - 1}")
            return bytes(found["Body"].read(size))

    def keys(self, prefix: str) -> Iterator[str]:
        with self._translate_errors(prefix):
            pages = self._client.get_paginator("list_objects_v2")
            for page in pages.paginate(Bucket=self.name, Prefix=prefix):
                yield from (each["Key"] for each in page.get("Contents", ()))

    def download(self, key: str, into: IO[bytes], progress: Callable[[int], None]) -> None:
        """`progress` is told the size of each piece, and may raise to stop."""
        with self._translate_errors(key):
            self._client.download_fileobj(
                self.name, key, into, Callback=progress, Config=self._transfer
            )

    def upload(self, key: str, file: IO[bytes], progress: Callable[[int], None]) -> None:
        """The object appears only once it is complete. `progress` works as in `download`."""
        with self._translate_errors(key):
            self._client.upload_fileobj(
                file, self.name, key, Callback=progress, Config=self._transfer
            )

    @contextmanager
    def _translate_errors(self, key: str) -> Iterator[None]:
        from boto3.exceptions import Boto3Error
        from botocore.exceptions import BotoCoreError, ClientError
        from s3transfer.exceptions import RetriesExceededError

        try:
            yield
        except (Boto3Error, BotoCoreError, ClientError, RetriesExceededError, ValueError) as error:
            raise S3Error(
                f"{self.address(key)} cannot be used: {str(error).rstrip('.')}. Check the address, "
                "and the AWS credentials where Stook runs."
            ) from error
