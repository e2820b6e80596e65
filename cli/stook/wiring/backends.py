"""Opens the bus, the datastores and the index: in the hub's folder, or on the cluster."""

import tempfile
from abc import ABC, abstractmethod
from contextlib import AbstractContextManager, nullcontext
from datetime import timedelta
from pathlib import Path

from stook_index import Index
from stook_index.sqlite import SqliteIndex
from stook_records.errors import InvalidError
from stook_runtime.bus import Bus
from stook_runtime.bus.sqlite import SqliteBus
from stook_runtime.database import Database
from stook_runtime.database.sqlite import SqliteDatabase
from stook_runtime.settings import DEFAULT_NAMESPACE, Settings


class Backends(ABC):
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @abstractmethod
    def bus(self) -> Bus: ...

    @abstractmethod
    def database(self, service: str) -> Database: ...

    @abstractmethod
    def index(self) -> Index: ...

    @abstractmethod
    def cache(self) -> AbstractContextManager[str]:
        """Opens a folder for what can be fetched again."""


def backends_for(settings: Settings, hub: Path) -> Backends:
    return _Cluster(settings) if settings.kafka else _Embedded(settings, hub)


def require_hub(folder: Path) -> Path:
    if not (folder / "hub.toml").is_file():
        raise InvalidError(
            f"{folder.resolve()} is not a hub: it has no hub.toml. Name one with --hub, or make "
            "one with `stook init DIR`."
        )
    return folder.resolve()


class _Embedded(Backends):
    def __init__(self, settings: Settings, hub: Path) -> None:
        super().__init__(settings)
        self._state = require_hub(hub) / ".stook"
        try:
            self._state.mkdir(exist_ok=True)
            (self._state / ".gitignore").write_text("*\n")
        except OSError as error:
            raise InvalidError(f"{self._state} cannot be written: {error.strerror}.") from error

    def bus(self) -> Bus:
        return SqliteBus(self._state / "bus.sqlite", timedelta(days=self.settings.retention_days))

    def database(self, service: str) -> Database:
        return SqliteDatabase(self._state / f"{service}.sqlite")

    def index(self) -> Index:
        return SqliteIndex(self._state / "index")

    def cache(self) -> AbstractContextManager[str]:
        return nullcontext(str(self._state / "cache"))


class _Cluster(Backends):
    """Its clients are imported only here, so that embedded commands start sooner."""

    def bus(self) -> Bus:
        from stook_runtime.bus.kafka import KafkaBus

        return KafkaBus(self.settings)

    def database(self, service: str) -> Database:
        from stook_runtime.database.postgres import PostgresDatabase

        schema = f"{self.settings.namespace}_{service.replace('-', '_')}"
        return PostgresDatabase(self.settings.database.get_secret_value(), schema)

    def index(self) -> Index:
        from stook_index.solr import SolrIndex

        namespace, address = self.settings.namespace, self.settings.solr.get_secret_value()
        alias_prefix = "" if namespace == DEFAULT_NAMESPACE else f"{namespace}_"
        return SolrIndex(address, namespace, alias_prefix, self.settings.solr_replicas)

    def cache(self) -> AbstractContextManager[str]:
        return tempfile.TemporaryDirectory(prefix="stook-", ignore_cleanup_errors=True)
