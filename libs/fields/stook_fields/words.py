"""Words as both indexes store and search them, so that both find the same records."""

import re
import unicodedata

_WORD = re.compile(r"[^\W_]{1,100}")
_ACCENT = re.compile("[\u0300-\u036f]")


def words(text: str) -> list[str]:
    """Runs of letters and digits, without case or accents."""
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    return _WORD.findall(text.casefold())
