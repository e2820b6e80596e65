"""Dumps a service's data for a backup, and checks and loads it in a restore."""

from collections.abc import Collection, Sequence

from stook_client.models.backups import BackupRequest, RestoreRequest, Survey
from stook_records.errors import ConflictError
from stook_runtime.backups import rows
from stook_runtime.backups.layout import Layout
from stook_runtime.backups.parts import Part
from stook_runtime.database import Database
from stook_runtime.tasks.queue import Job

_NAMED = 10


class BackupHandler:
    """Backs up and restores a service's tables. A service with other data subclasses it.

    `dump` and `load` return notes for the user. Either may be interrupted and called again.
    """

    def __init__(self, database: Database, layout: Layout) -> None:
        self.database = database
        self.layout = layout

    def survey(self, sources: Collection[str] | None) -> Survey:
        marks = rows.marks(self.layout, self.database, sources)
        return Survey(sources={name: [] for name in marks}, mark=f"{sum(marks.values()):x}")

    def dump(self, request: BackupRequest, part: Part, job: Job) -> list[str]:
        for source, runs in job.track(request.sources.items(), len(request.sources)):
            with part.tables.write() as connection:
                for table in self.layout.tables:
                    which = self.layout.rows_of(table, {source: runs})
                    rows.copy(self.database, connection, table, which)
        return []

    def check(self, request: RestoreRequest, part: Part) -> None:
        """Raise if `load` would overwrite data that differs from the backup."""
        if request.replace:
            return
        here = rows.marks(self.layout, self.database, request.sources)
        there = rows.marks(self.layout, part.tables, here)
        if others := [name for name, mark in here.items() if mark != there.get(name)]:
            raise ConflictError(
                f"The hub has runs or moves of {some_of(others)} that differ from the backup's. "
                "To discard them, add --replace. To keep them, name only other sources."
            )

    def load(self, request: RestoreRequest, part: Part, job: Job) -> list[str]:
        # `check` found these equal to the backup, but their runs may have had notes added since.
        there_already = (
            () if request.replace else rows.marks(self.layout, self.database, request.sources)
        )
        for source in job.track(request.sources, len(request.sources)):
            if source not in there_already:
                self.load_source(source, request.sources[source], part)
        return []

    def load_source(self, source: str, runs: Sequence[str], part: Part) -> None:
        with self.database.write() as connection:
            rows.replace(self.layout, part.tables, connection, {source: runs})


def some_of(names: Collection[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return ", ".join(sorted(names)[:_NAMED]) + more
