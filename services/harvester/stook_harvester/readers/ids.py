"""Makes harvested ids for records that come without an OAI header."""

import hashlib

from stook_harvester.readers import Notice

HASHED_IDS = Notice(
    "The records have no ids, so each is named by a hash of its content, which changes whenever "
    "the record is edited. Set `id` in [harvest] to keep links to them working."
)


def hashed_id(xml: str) -> str:
    return hashlib.blake2b(xml.encode(), digest_size=16).hexdigest()
