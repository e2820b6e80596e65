"""Says how each source stands."""

from stook_client.models.harvester.sources import SourceStatus
from stook_client.models.paging import Page
from stook_harvester.harvest.batches import find_record
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_harvester.runs.schedules import next_due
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
        return Page(items=[self.status(name) for name in names.items], next=names.next)

    def status(self, name: str) -> SourceStatus:
        try:
            config = self._hub.source(name).config
        except InvalidError as error:
            return SourceStatus(source=name, error=str(error), last_run=self._runs.latest(name))
        due, trouble = next_due(self._context.database, name)
        return SourceStatus(
            source=name,
            schedule=config.schedule or None,
            next_run=due,
            schedule_error=trouble,
            organization=config.organization,
            kind=config.harvest.kind,
            analysis=not config.publish.enabled,
            notes=config.notes,
            error=Lineage(self._hub).problem(name),
            last_run=self._runs.latest(name),
        )

    def record(self, name: str, record_id: str) -> Record:
        keep_header = self._hub.source(name).config.harvest.keep_header
        return find_record(self._context.database, name, record_id, keep_header)
