"""Backs up and restores the harvester's runs, stored harvests, pinned rules and hub files."""

from collections.abc import Collection, Sequence
from contextlib import closing
from pathlib import Path

from sqlalchemy import select

from stook_client.models.backups import BackupRequest, RestoreRequest, Survey
from stook_harvester.backups.restore_hub_files import HubFileRestorer
from stook_harvester.backups.save_hub_files import HubFileSaver
from stook_harvester.hub import Hub
from stook_harvester.hub.announcer import Announcer
from stook_harvester.tables import (
    TASKS,
    AlterationStep,
    alerts,
    alterations,
    blocks,
    dead_letters,
    harvests,
    metadata,
    notes,
    progress,
    runs,
    schedules,
    sightings,
    warnings,
)
from stook_records import Topic, decode
from stook_records.errors import ConflictError
from stook_runtime.backups.handler import BackupHandler, some_of
from stook_runtime.backups.layout import Layout
from stook_runtime.backups.parts import Part
from stook_runtime.chunks import chunks
from stook_runtime.database import Database
from stook_runtime.service import Context
from stook_runtime.tasks.queue import Job

LAYOUT = Layout(
    metadata,
    Path(__file__).parents[1] / "migrations",
    TASKS,
    sources=[harvests.c.source, runs.c.source],
    parents=[
        (blocks.c.block_group, harvests.c.block_group),
        (notes.c.run, runs.c.id),
        (progress.c.run, runs.c.id),
        (sightings.c.harvest, harvests.c.id),
        (warnings.c.run, runs.c.id),
    ],
    left_out=[alerts, alterations, dead_letters, schedules],
)


class HarvesterBackups(BackupHandler):
    def __init__(self, context: Context, hub: Hub, announcer: Announcer) -> None:
        super().__init__(context.database, LAYOUT)
        self._bus = context.bus
        self._hub = hub
        self._announcer = announcer

    def survey(self, sources: Collection[str] | None) -> Survey:
        self._announcer.announce_changes()  # So that the ledgers follow the hub.toml that is saved.
        survey = super().survey(sources)
        # Check after taking the mark, or the mark might include a run under way.
        self._refuse_if_busy(sources)
        for name in self._hub.source_names():
            if sources is None or name in sources:
                survey.sources[name] = []
        every = select(runs.c.source, runs.c.id).order_by(runs.c.rank)
        with self.database.read() as connection:
            for source, run in connection.execute(every):
                if source in survey.sources:
                    survey.sources[source].append(run)
        return survey

    def dump(self, request: BackupRequest, part: Part, job: Job) -> list[str]:
        super().dump(request, part, job)
        wanted = _bundles(part.tables, request.sources)
        with closing(self._bus.reader(Topic.RULES)) as reader:
            for message in reader.catch_up():
                if wanted.pop(message.key, None):
                    part.files.writestr(f"bundles/{message.key}", message.value)
        remarks = HubFileSaver(self._hub, part.files).pack(request.sources, request.whole)
        if wanted:
            lacking = some_of(set(wanted.values()))
            remarks.append(
                f"{Topic.RULES} has lost the rules that runs of {lacking} were made with."
            )
        return remarks

    def check(self, request: RestoreRequest, part: Part) -> None:
        self._refuse_if_busy(request.sources)
        self._refuse_if_renamed(request, part)
        super().check(request, part)
        if request.files:
            HubFileRestorer(self._hub, part.files, request).check()

    def load(self, request: RestoreRequest, part: Part, job: Job) -> list[str]:
        saved = set(part.files.namelist())
        for bundle in _bundles(part.tables, request.sources):
            if (member := f"bundles/{bundle}") in saved:
                self._bus.publish(Topic.RULES, decode(part.files.read(member)))
        super().load(request, part, job)
        if request.files:
            with self.database.lock("hub.files"):
                HubFileRestorer(self._hub, part.files, request).write()
        self._announcer.announce_changes()
        return []

    def load_source(self, source: str, runs: Sequence[str], part: Part) -> None:
        with self.database.lock(f"start.{source}"):
            self._refuse_if_busy([source])
            with self.database.lock(f"source.{source}"):
                super().load_source(source, runs, part)

    def _refuse_if_busy(self, sources: Collection[str] | None) -> None:
        with self.database.read() as connection:
            running = connection.scalars(select(runs.c.source).where(runs.c.running.is_not(None)))
            busy = [name for name in running if sources is None or name in sources]
            altered = connection.execute(
                select(alterations).where(alterations.c.step != AlterationStep.ENDED)
            )
            for row in altered.all():
                if sources is None or row.source in sources or row.new_name in sources:
                    raise ConflictError(f"{row.source} is being renamed or deleted. Wait for that.")
        if busy:
            raise ConflictError(
                f"A run of {some_of(busy)} is under way. Wait for it, or: stook stop {min(busy)}"
            )

    def _refuse_if_renamed(self, request: RestoreRequest, part: Part) -> None:
        """Refuse if a saved run now belongs to another source: a run cannot have two."""
        saved = select(runs.c.id, runs.c.source).where(LAYOUT.rows_of(runs, request.sources))
        with part.tables.read() as there, self.database.read() as here:
            for some in chunks(there.execute(saved)):
                names = {row.id: row.source for row in some}
                ours = select(runs.c.id, runs.c.source).where(runs.c.id.in_(list(names)))
                for run, source in here.execute(ours).all():
                    if source != names[run]:
                        raise ConflictError(
                            f"The backup's {names[run]} is called {source} in this hub. Rename "
                            "it back first, or name only other sources."
                        )


def _bundles(database: Database, sources: Collection[str]) -> dict[str, str]:
    """The bundles of the runs that have not expired, each with a source that uses it."""
    query = select(runs.c.plan).filter_by(expired=False).where(runs.c.source.in_(list(sources)))
    with database.read() as connection:
        return {plan.run.rules.bundle: plan.run.source for plan in connection.scalars(query)}
