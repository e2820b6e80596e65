"""Holds what a run has yet to send: some batches, and then its end marker."""

from collections.abc import Collection, Iterator

from stook_records import Batch, End, Run, Topic
from stook_runtime.pipeline.encoded_batch import EncodedBatch


class RunParts:
    """Reads one batch ahead, so that the end marker can follow the last at once.

    `upcoming` is the next batch, if there is one. `sent` counts the batches before it.
    """

    def __init__(
        self, run: Run, topic: Topic, batches: Iterator[Batch], sent: Collection[int]
    ) -> None:
        self.run = run
        self.topic = topic
        self.sent = len(sent)
        self._unsent = (EncodedBatch.of(each) for each in batches if each.sequence not in sent)
        self.upcoming = next(self._unsent, None)

    @property
    def end(self) -> End:
        return End(self.run, self.sent)

    def advance(self) -> None:
        self.sent += 1
        self.upcoming = next(self._unsent, None)
