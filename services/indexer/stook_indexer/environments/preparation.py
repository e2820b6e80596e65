"""Asks an OAI provider in another process to prepare its feeds, before `prod`'s alias moves.

The answer only saves harvesters a wait. A provider that has not prepared still notices that the
alias has moved, and then makes requests wait until its feeds match.
"""

import secrets
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing

import structlog

from stook_index.values import Generation
from stook_records import PreparationAnswered, PreparationAsked, StookError, Topic, decode
from stook_records.errors import OutageError
from stook_runtime.bus import Bus

PrepareFeeds = Callable[[Sequence[Generation]], None]

_POLL_SECONDS = 0.1

log = structlog.get_logger()


class RemoteFeeds:
    """`patience` is how many seconds the provider may go without an answer."""

    def __init__(self, bus: Bus, stopping: threading.Event, patience: float = 10) -> None:
        self._bus = bus
        self._stopping = stopping
        self._patience = patience

    def prepare(self, generations: Sequence[Generation]) -> None:
        asked = PreparationAsked(secrets.token_hex(8), tuple(each.name for each in generations))
        try:
            self._ask(asked)
        except StookError as error:
            log.warning("Moving prod before its feeds are prepared", reason=str(error))

    def _ask(self, asked: PreparationAsked) -> None:
        self._bus.publish(Topic.FEEDS, asked)
        deadline = time.monotonic() + self._patience
        with closing(self._bus.reader(Topic.FEEDS)) as reader:
            while not self._stopping.wait(_POLL_SECONDS):
                for message in reader.catch_up():
                    answer = decode(message.value)
                    if isinstance(answer, PreparationAnswered) and answer.id == asked.id:
                        if answer.finished:
                            return
                        deadline = time.monotonic() + self._patience
                if time.monotonic() > deadline:
                    raise OutageError(f"The OAI provider has not answered for {self._patience} s.")
