"""Compressing and hashing one record at a time."""

import hashlib
import threading

import zstandard

# For a longer piece hashlib frees the interpreter's lock, and winning that back from other threads
# takes several times as long as the hash.
_PIECE = 2047


class _Codecs(threading.local):
    """Making one takes longer than a record does, and threads may not share one."""

    def __init__(self) -> None:
        self.compress = zstandard.ZstdCompressor(level=1).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_CODECS = _Codecs()


def pack(data: bytes) -> bytes:
    return _CODECS.compress(data)


def unpack(packed: bytes) -> bytes:
    return _CODECS.decompress(packed)


def fingerprint(data: bytes) -> str:
    """The first 128 bits of the SHA-256, in hex."""
    digest = hashlib.sha256()
    for start in range(0, len(data), _PIECE):
        digest.update(data[start : start + _PIECE])
    return digest.hexdigest()[:32]
