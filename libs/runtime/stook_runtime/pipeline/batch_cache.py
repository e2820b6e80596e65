"""Keeps the batches that a worker has just passed on, with their records' fields.

Where the services share their workers, a batch's next stage usually comes to the same one. If it
does not, the batch is decoded and parsed as usual.
"""

import threading
from dataclasses import dataclass

from stook_records import Batch
from stook_records.limits import BATCH_BYTES
from stook_rules.xml.parse_cache import ParseCache
from stook_runtime.pipeline.encoded_batch import EncodedBatch

_MOST_CHARACTERS = BATCH_BYTES
_MOST_BATCHES = 4


@dataclass(frozen=True)
class OpenBatch:
    encoded: EncodedBatch
    batch: Batch
    parsed: ParseCache

    def pass_on(self, batch: Batch) -> EncodedBatch:
        """Encodes what a stage made of the batch. If nothing changed, its bytes stay the same."""
        encoded = self.encoded if batch == self.batch else EncodedBatch.of(batch)
        self.parsed.keep_only(each.xml for each in batch.records)
        _CACHE.put(OpenBatch(encoded, batch, self.parsed))
        return encoded


def open_batch(encoded: EncodedBatch) -> OpenBatch:
    return _CACHE.take(encoded) or OpenBatch(encoded, encoded.open(), ParseCache())


class _Cache(threading.local):
    def __init__(self) -> None:
        self._kept: dict[str, tuple[OpenBatch, int]] = {}

    def take(self, encoded: EncodedBatch) -> OpenBatch | None:
        kept = self._kept.pop(encoded.key, None)
        return kept[0] if kept and kept[0].encoded == encoded else None

    def put(self, opened: OpenBatch) -> None:
        texts = [each.xml for each in opened.batch.records]
        texts += (xml for each in opened.batch.extras.values() for xml in each.documents.values())
        self._kept[opened.encoded.key] = opened, sum(map(len, texts))
        while (
            len(self._kept) > _MOST_BATCHES
            or sum(size for _, size in self._kept.values()) > _MOST_CHARACTERS
        ):
            del self._kept[next(iter(self._kept))]


_CACHE = _Cache()
