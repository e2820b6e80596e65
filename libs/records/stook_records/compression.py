"""Compresses stored data, quickly enough to do it a record at a time."""

import threading

import zstandard


class _Codecs(threading.local):
    """Codecs for each thread. Making one is slower than using it, and threads may not share one."""

    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=1).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_CODECS = _Codecs()


def pack(data: bytes) -> bytes:
    return _CODECS.compress(data)


def unpack(packed: bytes) -> bytes:
    return _CODECS.decompress(packed)
