"""Stores the hub's settings for its feeds, so that they are served while the bus is down."""

import threading

from sqlalchemy import select

from stook_oai_provider.tables import hub
from stook_records import HubDescribed, Topic, decode
from stook_records.errors import OutageError
from stook_runtime.bus import Bus
from stook_runtime.database import Database, upsert


class HubDescription:
    def __init__(self, database: Database, bus: Bus) -> None:
        self._database = database
        self._reader = bus.reader(Topic.RULES)
        self._following = threading.Lock()
        self._latest: HubDescribed | None = None

    def follow(self) -> None:
        with self._following:
            for message in self._reader.catch_up():
                if message.key == "hub" and isinstance(
                    event := decode(message.value), HubDescribed
                ):
                    self._latest = event
            if self._latest:
                with self._database.write() as connection:
                    stored = connection.scalar(select(hub.c.description).with_for_update())
                    if stored is None or stored.read_at < self._latest.read_at:
                        upsert(connection, hub, [{"id": 1, "description": self._latest}])
                self._latest = None

    def get(self) -> HubDescribed:
        if description := self._stored():
            return description
        self.follow()
        if description := self._stored():
            return description
        raise OutageError("The feed is waiting for the harvester to read hub.toml.")

    def close(self) -> None:
        self._reader.close()

    def _stored(self) -> HubDescribed | None:
        with self._database.read() as connection:
            description: HubDescribed | None = connection.scalar(select(hub.c.description))
        return description
