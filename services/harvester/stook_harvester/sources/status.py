"""Says how each source stands."""

from collections.abc import Sequence
from contextlib import suppress

from stook_client.models.harvester.sources import SourceStatus
from stook_client.models.paging import Page
from stook_harvester.harvest.batches import find_record
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_harvester.runs.schedules import next_turns
from stook_harvester.runs.store import Runs
from stook_records import Record
from stook_records.errors import InvalidError
from stook_runtime.http.paging import Window, page_of_list
from stook_runtime.service import Context


class Sources:
    def __init__(self, context: Context, hub: Hub, runs: Runs) -> None:
        self._context = context
        self._hub = hub
        self._runs = runs

    def page(self, window: Window) -> Page[SourceStatus]:
        names = page_of_list(self._hub.source_names(), str, window)
        return Page(items=self.statuses(names.items), next=names.next)

    def status(self, name: str) -> SourceStatus:
        return self.statuses([name])[0]

    def statuses(self, names: Sequence[str]) -> list[SourceStatus]:
        """Makes the same few queries for any number of sources."""
        lineage, last_runs = Lineage(self._hub), self._runs.latest_of(names)
        turns, hub_file = next_turns(self._context.database), None
        with suppress(InvalidError):  # Each source's status then has the error.
            hub_file = self._hub.file()

        def status(name: str) -> SourceStatus:
            try:
                config = self._hub.source(name, hub_file).config
            except InvalidError as error:
                return SourceStatus(source=name, error=str(error), last_run=last_runs.get(name))
            due, trouble = turns.get(name, (None, None))
            return SourceStatus(
                source=name,
                schedule=config.schedule or None,
                next_run=due,
                schedule_error=trouble,
                organization=config.organization,
                kind=config.harvest.kind,
                analysis=not config.publish.enabled,
                notes=config.notes,
                error=lineage.problem(name) if config.harvest.kind == "sources" else None,
                last_run=last_runs.get(name),
            )

        return list(map(status, names))

    def record(self, name: str, record_id: str) -> Record:
        keep_header = self._hub.source(name).config.harvest.keep_header
        return find_record(self._context.database, name, record_id, keep_header)
