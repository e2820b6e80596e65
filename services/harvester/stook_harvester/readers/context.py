"""What a reader gets from whoever runs it."""

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager
from pathlib import Path


class ReadContext(ABC):
    """Each method raises if the harvest is no longer wanted. A reader lets that through."""

    def __init__(self, hub: Path, contact: str | None) -> None:
        self.hub = hub
        self.contact = contact

    @abstractmethod
    def check(self) -> None:
        """Cheap. Call it often in work that takes long between facts."""

    @abstractmethod
    def pause(self, seconds: float, why: str | None = None) -> None:
        """Wait, and meanwhile tell anyone who asks why."""

    @abstractmethod
    def turn(self, host: str) -> AbstractContextManager[None]:
        """Be the only harvest that asks anything of a host."""
