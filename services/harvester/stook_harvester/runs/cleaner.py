"""Deletes the harvests that are no longer needed: replaced ones, and those of trials."""

import threading

from stook_harvester.harvest.stored_harvest import delete_old_harvests
from stook_harvester.runs.store import Runs
from stook_runtime.database import Database


class HarvestCleaner:
    """It has a thread of its own, since other runs must not wait for a large deletion."""

    def __init__(self, database: Database, runs: Runs) -> None:
        self._runs = runs
        self._database = database
        self._sources: set[str] = set()
        self.has_work = threading.Event()

    def note(self, source: str) -> None:
        self._sources.add(source)
        self.has_work.set()

    def clean(self) -> None:
        for source in list(self._sources):
            with self._database.lock(f"source.{source}", wait=False) as held:
                if held:
                    self._sources.discard(source)
                    delete_old_harvests(self._database, source)
            if held:  # The source's next run may have found the lock taken.
                self._runs.may_harvest.set()
