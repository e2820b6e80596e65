"""Long text as Solr holds it: compressed, and in base64 on its way there and back.

Solr takes several times as long to read a page of records from stored fields and escape it as JSON.
"""

import threading
from binascii import a2b_base64, b2a_base64

import zstandard


class _Codecs(threading.local):
    """Making one takes longer than a record does, and threads cannot share one."""

    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=1).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_codecs = _Codecs()


def pack(text: bytes) -> str:
    return b2a_base64(_codecs.compress(text), newline=False).decode()


def unpack(packed: str) -> str:
    return _codecs.decompress(a2b_base64(packed)).decode()
