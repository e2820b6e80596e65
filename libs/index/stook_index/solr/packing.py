"""Long text as Solr holds it: compressed, and in base64 on its way there and back.

Solr takes several times as long to read a page of records from stored fields and escape it as JSON.
"""

import threading

import zstandard
from pybase64 import b64decode, b64encode_as_string


class _Codecs(threading.local):
    """Making one takes longer than a record does, and threads cannot share one."""

    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=1).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_codecs = _Codecs()


def pack(text: bytes) -> str:
    return b64encode_as_string(_codecs.compress(text))


def unpack(packed: str) -> str:
    return _codecs.decompress(b64decode(packed, validate=True)).decode()
