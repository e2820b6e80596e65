"""Published ids as OAI-PMH's schema wants them."""

import re
from urllib.parse import quote

_UNFIT = re.compile(r"%(?![0-9A-Fa-f]{2})|[\[\]]|#(?=.*#)")


def as_uri(record_id: str) -> str:
    """Percent-encode just what would keep an identifier from being an `anyURI`."""
    return _UNFIT.sub(lambda found: quote(found[0]), record_id)
