"""Defines what a reader gets from the code that runs it."""

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager
from pathlib import Path


class ReadContext(ABC):
    """Each method raises if the harvest has been stopped. A reader must not catch that."""

    def __init__(self, hub: Path, contact: str | None) -> None:
        self.hub = hub
        self.contact = contact

    @abstractmethod
    def check(self) -> None:
        """Raise if the harvest has been stopped. It is cheap, so call it often in long work."""

    @abstractmethod
    def pause(self, seconds: float, why: str | None = None) -> None:
        """Wait. Meanwhile, the run's status shows `why`."""

    @abstractmethod
    def lock_host(self, host: str) -> AbstractContextManager[None]:
        """Lock a host, so that no other harvest sends it requests meanwhile."""
