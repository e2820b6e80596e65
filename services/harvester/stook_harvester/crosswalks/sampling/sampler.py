"""Chooses where a sample comes from, and keeps it for a short while."""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from stat import S_ISREG
from typing import Generic, TypeVar

from stook_client.models.harvester.workbench import Draft
from stook_harvester.crosswalks.sampling.from_harvest import sample_harvest
from stook_harvester.crosswalks.sampling.from_source import sample_source
from stook_harvester.crosswalks.sampling.sample import Sample
from stook_harvester.crosswalks.sampling.set_names import set_names
from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.harvest.stored_harvest import stored_harvest_of
from stook_harvester.hub import Hub, Source
from stook_harvester.hub.harvest_config import FileHarvest, OaiHarvest
from stook_harvester.runs.planner import check_files, prepare_as_harvested
from stook_records.errors import ConflictError
from stook_runtime.service import Context

Value = TypeVar("Value")

_KEPT_SECONDS = 300
_LOCAL_SECONDS = 30  # For folders and derived sources, whose changes are not easy to notice.
_MOST_KEPT = 8


class Sampler:
    def __init__(self, context: Context, hub: Hub, inputs: InputReader) -> None:
        self._context = context
        self._hub = hub
        self._inputs = inputs
        self._samples = _Cache[Sample]()
        self._names = _Cache[dict[str, str]]()

    def sample(self, source: Source) -> Sample:
        """Uses the stored harvest, unless the source's settings now ask for other records."""
        harvest = source.config.harvest
        stored = stored_harvest_of(self._context.database, source.name)
        if stored and stored.scope == harvest.scope:
            key = stored.id, harvest.keep_header
            return self._samples.get(key, lambda: self._from_harvest(source, stored.id))
        return self._samples.get(self._key(source), lambda: self._from_source(source))

    def set_names(self, source: Source) -> dict[str, str]:
        harvest = source.config.harvest
        return self._names.get(
            self._key(source), lambda: set_names(self._context, self._hub, harvest)
        )

    def _from_harvest(self, source: Source, harvest: str) -> Sample:
        database = self._context.database
        sample = sample_harvest(database, harvest, source.config.harvest.keep_header)
        if not (stored := stored_harvest_of(database, source.name)) or stored.id != harvest:
            raise ConflictError(f"{source.name} was harvested meanwhile. Ask again.")
        return sample

    def _from_source(self, source: Source) -> Sample:
        check_files(source, self._hub.folder)
        plan = prepare_as_harvested(source, self._hub, self._context, Draft())
        return sample_source(self._context, self._hub, self._inputs, plan)

    def _key(self, source: Source) -> Hashable:
        """Gives a value that changes with the settings, and whenever the records may have."""
        harvest = source.config.harvest
        changed: Hashable = time.monotonic() // _LOCAL_SECONDS
        if isinstance(harvest, OaiHarvest) or "://" in getattr(harvest, "path", ""):
            changed = None
        elif isinstance(harvest, FileHarvest):
            with suppress(OSError):
                if S_ISREG((status := (self._hub.folder / harvest.path).stat()).st_mode):
                    changed = status.st_mtime_ns, status.st_size
        return source.name, harvest.model_dump_json(), changed


@dataclass(slots=True)
class _Entry(Generic[Value]):
    made: float = field(default_factory=time.monotonic)
    lock: threading.Lock = field(default_factory=threading.Lock)
    value: Value | None = None


class _Cache(Generic[Value]):
    """Requests that come together wait for one reading, so a server is asked only once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries: dict[Hashable, _Entry[Value]] = {}

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._lock:
            oldest = time.monotonic() - _KEPT_SECONDS
            fresh = [each for each in self._entries.items() if each[1].made > oldest]
            self._entries = dict(fresh[-_MOST_KEPT:])
            entry = self._entries.setdefault(key, _Entry())
        with entry.lock:
            if entry.value is None:
                entry.value = make()
            return entry.value
