"""Defines the interface of the bus, the log that carries events between services."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from stook_records import Event, Topic, encode


@dataclass(frozen=True, slots=True)
class Message:
    """An event as a topic stores it. Offsets rise within a partition, with gaps."""

    topic: Topic
    partition: int
    offset: int
    key: str
    value: bytes
    headers: Mapping[str, str] = field(default_factory=dict)


class Consumer(ABC):
    """A member of a consumer group. Any number of threads may share it.

    Each message goes to one member of the group, and is delivered again unless it is committed. A
    partition delivers its messages in order, each only after the one before it is committed.
    """

    @abstractmethod
    def take(self, seconds: float) -> Message | None:
        """The next message, if one comes in time."""

    @abstractmethod
    def following(self, message: Message) -> Message | None:
        """The next message of a taken one's partition, if it has come. It is then taken too."""

    @abstractmethod
    def commit(self, message: Message) -> None:
        """Mark a message as handled, with any that it followed."""

    @abstractmethod
    def interrupt(self) -> None:
        """Make every call of `take` return None at once, now and later."""

    @abstractmethod
    def close(self) -> None:
        """Leave the group. Uncommitted messages go to other members."""


class Reader(ABC):
    """Reads a topic from its oldest message, outside any group. For one thread at a time."""

    @abstractmethod
    def catch_up(self) -> Iterator[Message]:
        """Yield every message sent before this call, except those that earlier calls yielded."""

    @abstractmethod
    def close(self) -> None: ...


class Bus(ABC):
    """Delivery is at least once. Every method raises `OutageError` if the bus is unavailable."""

    def publish(self, topic: Topic, event: Event) -> None:
        self.send(topic, event.key, encode(event))

    @abstractmethod
    def send(
        self, topic: Topic, key: str, value: bytes, headers: Mapping[str, str] | None = None
    ) -> None:
        """Append a message, which is durable on return. Messages with one key keep their order."""

    @abstractmethod
    def consumer(self, group: str, topic: Topic, threads: int = 1) -> Consumer:
        """Join a group, for so many threads. A new group starts at the oldest message."""

    @abstractmethod
    def reader(self, topic: Topic) -> Reader: ...

    @abstractmethod
    def watch(self, topic: Topic, arrived: threading.Event) -> None:
        """Set `arrived` soon after each new message of a topic, and perhaps at other times."""

    @abstractmethod
    def parallelism(self, workers: int) -> int:
        """How many batches the largest stage can handle at once, with all its replicas.

        Where the bus cannot tell, it counts on one replica with so many `workers`.
        """

    @abstractmethod
    def lag(self, group: str, topic: Topic) -> int:
        """How many messages a group has yet to commit."""

    @abstractmethod
    def ping(self) -> None:
        """Return only if the bus answers."""

    @abstractmethod
    def close(self) -> None: ...
