"""Renames and deletes a source, together with the indexer.

The intent is stored first. Then the indexer is asked, and only when it has agreed and done its part
do the files and the stored runs follow. A restart goes on from whichever step was reached.
"""

import secrets
import threading
from collections.abc import Sequence
from typing import Any, Literal

from sqlalchemy import Row, insert, select, update

from stook_client.models.harvester.sources import Alteration
from stook_harvester.hub import Hub
from stook_harvester.hub.announcer import Announcer
from stook_harvester.hub.editor import source_path
from stook_harvester.runs.start_lock import starting
from stook_harvester.runs.store import Runs
from stook_harvester.sources.lifecycle.preconditions import check_deletion, check_renaming
from stook_harvester.sources.lifecycle.source_files import SourceFiles
from stook_harvester.sources.lifecycle.stored_data import delete_stored, rename_stored
from stook_harvester.tables import AlterationStep, alterations
from stook_records import AlterationAnswered, AlterationAsked, Event, Topic
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_runtime.service import Context

_FILE_ERRORS = (InvalidError, ConflictError, NotFoundError)
_UNFINISHED = select(alterations).where(alterations.c.step != AlterationStep.ENDED)


class AlterationCoordinator:
    def __init__(
        self, context: Context, hub: Hub, files: SourceFiles, runs: Runs, announcer: Announcer
    ) -> None:
        self._database = context.database
        self._bus = context.bus
        self._hub = hub
        self._files = files
        self._runs = runs
        self._announcer = announcer
        self.may_advance = threading.Event()

    def rename(self, name: str, new: str, actor: str) -> Alteration:
        self._hub.source(name)
        source_path(new)
        with starting(self._database, name, new):
            self._files.require_free(new, wanted_by=name)
            if self._runs.latest(new):
                raise ConflictError(
                    f"The runs of an earlier source {new} are still stored. "
                    f"First: stook source delete {new}"
                )
            check_renaming(self._hub, name)
            return self._open(name, new, actor)

    def delete(self, name: str, actor: str) -> Alteration:
        # Its file may have a mistake, or be gone already.
        if name not in self._hub.source_names() and not self._runs.latest(name):
            self._hub.source(name)
        source_path(name)
        with starting(self._database, name):
            check_deletion(self._hub, name)
            return self._open(name, None, actor)

    def get(self, alteration: str) -> Alteration:
        with self._database.read() as connection:
            row = connection.execute(select(alterations).filter_by(id=alteration)).first()
        if row is None:
            raise NotFoundError(f'There is no renaming or deletion "{alteration}".')
        ending: Literal["refused", "done"] = "refused" if row.refusal else "done"
        return Alteration(
            id=row.id,
            source=row.source,
            new_name=row.new_name,
            actor=row.actor,
            status=ending if row.step == AlterationStep.ENDED else "running",
            error=row.trouble or (row.refusal if row.step == AlterationStep.ENDED else None),
        )

    def handle_event(self, event: Event) -> None:
        if isinstance(event, AlterationAnswered):
            self._step(
                event.id,
                [AlterationStep.PREPARED, AlterationStep.ASKED],
                step=AlterationStep.ANSWERED,
                refusal=event.refusal,
            )

    def advance(self) -> None:
        if not self._unfinished():
            return
        with self._database.lock("alterations", wait=False) as held:
            for row in self._unfinished() if held else ():
                if row.step == "new":
                    self._prepare(row)
                elif row.step == "prepared":
                    self._ask(row)
                elif row.step == "answered":
                    self._try_to_finish(row)

    def _unfinished(self) -> Sequence[Row[*tuple[Any, ...]]]:
        with self._database.read() as connection:
            return connection.execute(_UNFINISHED).all()

    def _open(self, name: str, new: str | None, actor: str) -> Alteration:
        self._runs.refuse_if_running(name)
        now = self._database.now()
        key = f"{now:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
        row = {"id": key, "source": name, "new_name": new, "actor": actor, "at": now}
        with self._database.write() as connection:
            connection.execute(insert(alterations).values(step=AlterationStep.NEW), row)
        self.may_advance.set()
        return self.get(key)

    def _prepare(self, row: Row[*tuple[Any, ...]]) -> None:
        """The last step at which the harvester may refuse, since the indexer knows nothing yet."""
        try:
            if row.new_name:
                self._files.begin_renaming(row.source, row.new_name)
                self._announcer.announce_changes()
        except _FILE_ERRORS as error:
            self._step(
                row.id, [AlterationStep.NEW], step=AlterationStep.ANSWERED, refusal=str(error)
            )
        else:
            self._step(row.id, [AlterationStep.NEW], step=AlterationStep.PREPARED)

    def _ask(self, row: Row[*tuple[Any, ...]]) -> None:
        self._bus.publish(Topic.RUNS, AlterationAsked(row.id, row.source, row.new_name, row.at))
        self._step(row.id, [AlterationStep.PREPARED], step=AlterationStep.ASKED)

    def _try_to_finish(self, row: Row[*tuple[Any, ...]]) -> None:
        try:
            self._finish(row)
        except _FILE_ERRORS as error:
            if str(error) != row.trouble:
                self._step(row.id, [AlterationStep.ANSWERED], trouble=str(error))

    def _finish(self, row: Row[*tuple[Any, ...]]) -> None:
        if row.refusal:
            if row.new_name:
                self._files.abandon_renaming(row.source, row.new_name)
        elif row.new_name:
            rename_stored(self._database, row.source, row.new_name)
            self._files.finish_renaming(row.source, row.new_name)
        else:
            delete_stored(self._database, row.source)
            self._files.remove(row.source)
        self._step(row.id, [AlterationStep.ANSWERED], step=AlterationStep.ENDED, trouble=None)

    def _step(self, alteration: str, only_from: list[AlterationStep], **values: str | None) -> None:
        ours = update(alterations).filter_by(id=alteration).where(alterations.c.step.in_(only_from))
        with self._database.write() as connection:
            connection.execute(ours.values(values))
        self.may_advance.set()
