"""Makes the words and keys that both indexes use, so that they find the same records."""

import hashlib
import re
import unicodedata

# How much of a long value its key keeps. Solr limits the length of an indexed string.
KEY_START = 240

_KEY_LENGTH = 256
WORD_LENGTH = 100
_WORD = re.compile(rf"[^\W_]{{1,{WORD_LENGTH}}}")
_ASCII_WORDS = re.sub(rb"[^a-z0-9]", b" ", bytes(range(256)).lower())
_ACCENT = re.compile("[\u0300-\u036f]")


def fold(text: str) -> str:
    """Remove case and accents."""
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    return text.casefold()


def words(text: str) -> list[str]:
    """Runs of letters and digits, folded."""
    if text.isascii():  # The same, in a third of the time.
        found = text.encode().translate(_ASCII_WORDS).decode().split()
        if len(text) <= WORD_LENGTH or max(map(len, found), default=0) <= WORD_LENGTH:
            return found
    return _WORD.findall(fold(text))


def key_of(value: str) -> str:
    """The value itself or, if it is long, its start and a hash. The key of a key is that key."""
    if len(value) <= _KEY_LENGTH:
        return value
    return f"{value[:KEY_START]}… #{hashlib.blake2b(value.encode(), digest_size=6).hexdigest()}"
