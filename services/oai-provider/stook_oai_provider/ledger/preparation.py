"""Prepares the feeds of `prod` for its next move, when the indexer asks."""

import time
from collections.abc import Callable, Sequence

import structlog

from stook_index.values import Generation
from stook_oai_provider.ledger.feeds import Feeds
from stook_records import PreparationAnswered, PreparationAsked, StookError, Topic, decode
from stook_runtime.bus import Bus

_ANSWER_SECONDS = 1

log = structlog.get_logger()


def prepare(
    feeds: Feeds, generations: Sequence[Generation], progress: Callable[[], object] = lambda: None
) -> None:
    """Never raises, since the move is decided. What is left undone is done after it."""
    try:
        feeds.prepare(generations, progress)
    except StookError as error:  # Such as during a restore. A request would report it too.
        log.info("The feeds cannot be prepared", reason=str(error))
    except Exception:
        log.exception("The feeds cannot be prepared")


class PreparationHandler:
    def __init__(self, feeds: Feeds, bus: Bus) -> None:
        self._feeds = feeds
        self._bus = bus
        self._reader = bus.reader(Topic.FEEDS)

    def answer(self) -> None:
        """Prepare for the last request on the bus, unless a replica has finished that."""
        asked = None
        for message in self._reader.catch_up():
            event = decode(message.value)
            if isinstance(event, PreparationAsked):
                asked = event
            elif asked and event == PreparationAnswered(asked.id, finished=True):
                asked = None
        if asked:
            generations = list(map(Generation.named, asked.generations))
            prepare(self._feeds, generations, self._reporter(asked))
            self._bus.publish(Topic.FEEDS, PreparationAnswered(asked.id, finished=True))

    def _reporter(self, asked: PreparationAsked) -> Callable[[], None]:
        """Only progress keeps the indexer waiting, so a provider that hangs holds up no move."""
        due = time.monotonic()

        def report() -> None:
            nonlocal due
            if time.monotonic() >= due:
                self._bus.publish(Topic.FEEDS, PreparationAnswered(asked.id, finished=False))
                due = time.monotonic() + _ANSWER_SECONDS

        return report
