"""Calls the harvester: its sources, runs, probes and dead letters."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from stook_client.models.harvester.feed_comparison import Comparison, ComparisonRequest, Feed
from stook_client.models.harvester.probes import Probe, ProbeRequest
from stook_client.models.harvester.replacements import Replaced, ReplacementRequest
from stook_client.models.harvester.runs import (
    ReplayRequest,
    ReplayStart,
    RunRequest,
    RunsRequest,
    RunStart,
    RunStatus,
    RunWarning,
)
from stook_client.models.harvester.sources import (
    Alteration,
    Graph,
    NameRequest,
    NoteRequest,
    OrganizationRequest,
    SourceStatus,
)
from stook_client.models.harvester.undelivered import Letter, Undelivered
from stook_client.models.paging import Page
from stook_client.models.values import SheetFormat
from stook_client.routes import Listing
from stook_client.services.base import ServiceClient
from stook_client.services.tasks import StartedTask
from stook_records import Record

if TYPE_CHECKING:
    from stook_client.services.harvester_crosswalks import CrosswalksClient
    from stook_client.services.harvester_hub import HubClient
    from stook_client.services.harvester_workbench import WorkbenchClient


class HarvesterClient(ServiceClient):
    @cached_property
    def hub(self) -> "HubClient":
        from stook_client.services.harvester_hub import HubClient

        return HubClient(self._routes)

    @cached_property
    def crosswalks(self) -> "CrosswalksClient":
        from stook_client.services.harvester_crosswalks import CrosswalksClient

        return CrosswalksClient(self._routes)

    @cached_property
    def workbench(self) -> "WorkbenchClient":
        from stook_client.services.harvester_workbench import WorkbenchClient

        return WorkbenchClient(self._routes, self.tasks)

    def sources(self) -> Listing[SourceStatus]:
        return self._routes.listing(Page[SourceStatus], "sources")

    def source(self, source: str) -> SourceStatus:
        return self._routes.get(SourceStatus, "sources", source)

    def lineage(self, source: str | None = None) -> Graph:
        return self._routes.get(Graph, "lineage", source=source)

    def harvested_record(self, source: str, record: str) -> Record:
        return self._routes.get(Record, "sources", source, "record", record=record)

    def clone_source(self, source: str, name: str) -> SourceStatus:
        request = NameRequest.model_construct(name=name)
        return self._routes.post(SourceStatus, "sources", source, "clones", body=request)

    def move_source(self, source: str, organization: str) -> SourceStatus:
        request = OrganizationRequest.model_construct(organization=organization)
        return self._routes.post(SourceStatus, "sources", source, "moves", body=request)

    def add_source_note(self, source: str, text: str) -> SourceStatus:
        request = NoteRequest.model_construct(text=text)
        return self._routes.post(SourceStatus, "sources", source, "notes", body=request)

    def rename_source(self, source: str, name: str) -> Alteration:
        request = NameRequest.model_construct(name=name)
        return self._routes.post(Alteration, "sources", source, "renamings", body=request)

    def delete_source(self, source: str) -> Alteration:
        return self._routes.delete(Alteration, "sources", source)

    def alteration(self, alteration: str) -> Alteration:
        return self._routes.get(Alteration, "alterations", alteration)

    def runs(self, source: str | None = None) -> Listing[RunStatus]:
        """Lists the runs, the newest first."""
        return self._routes.listing(Page[RunStatus], "runs", source=source)

    def run(self, run: str) -> RunStatus:
        return self._routes.get(RunStatus, "runs", run)

    def warnings(self, run: str) -> Listing[RunWarning]:
        return self._routes.listing(Page[RunWarning], "runs", run, "warnings")

    def start_run(self, source: str, *, full: bool = False) -> RunStatus:
        request = RunRequest.model_construct(full=full)
        return self._routes.post(RunStatus, "sources", source, "runs", body=request)

    def start_runs(
        self,
        sources: Sequence[str],
        enough: int | None = None,
        *,
        full: bool = False,
        limit: int | None = None,
        downstream: bool = False,
    ) -> list[RunStart]:
        request = RunsRequest.model_construct(
            sources=list(sources), enough=enough, full=full, limit=limit, downstream=downstream
        )
        return self._routes.post(list[RunStart], "runs", body=request)

    def start_downstream_runs(self, source: str) -> list[RunStatus]:
        return self._routes.post(list[RunStatus], "sources", source, "downstream-runs")

    def start_replay(self, source: str, start: ReplayStart = "harvested") -> RunStatus:
        request = ReplayRequest.model_construct(start=start)
        return self._routes.post(RunStatus, "sources", source, "replays", body=request)

    def replace_value(self, source: str, field: str, value: str, replacement: str) -> Replaced:
        """Writes a row of the source's table of replacements, for its next replay or run."""
        request = ReplacementRequest.model_construct(
            field=field, value=value, replacement=replacement
        )
        return self._routes.post(Replaced, "sources", source, "replacements", body=request)

    def index_harvest(self, source: str) -> RunStatus:
        """Returns the run that indexes the stored harvest. The first call starts it."""
        return self._routes.get(RunStatus, "sources", source, "harvested")

    def stop_run(self, run: str) -> RunStatus:
        return self._routes.post(RunStatus, "runs", run, "stop")

    def add_run_note(self, run: str, text: str) -> RunStatus:
        request = NoteRequest.model_construct(text=text)
        return self._routes.post(RunStatus, "runs", run, "notes", body=request)

    def probe(
        self,
        url: str,
        *,
        sizes: int,
        metadata_prefix: str | None = None,
        sets: Sequence[str] = (),
        auth_env: str | None = None,
        ca_file: str | None = None,
    ) -> Probe:
        request = ProbeRequest.model_construct(
            url=url,
            sizes=sizes,
            metadata_prefix=metadata_prefix,
            sets=tuple(sets),
            auth_env=auth_env,
            ca_file=ca_file,
        )
        return self._routes.post(Probe, "probes", body=request)

    def start_feed_comparison(
        self,
        old_url: str,
        new_url: str,
        *,
        old_auth_env: str | None,
        new_auth_env: str | None,
        metadata_prefix: str,
        ignore: Sequence[str],
        form: SheetFormat,
    ) -> StartedTask[Comparison]:
        request = ComparisonRequest.model_construct(
            old=Feed.model_construct(url=old_url, auth_env=old_auth_env),
            new=Feed.model_construct(url=new_url, auth_env=new_auth_env),
            metadata_prefix=metadata_prefix,
            ignore=list(ignore),
            format=form,
        )
        return self.tasks.start(Comparison, "feed-comparisons", request)

    def dead_letters(self) -> Listing[Letter]:
        return self._routes.listing(Page[Letter], "dead-letters")

    def resend_dead_letter(self, letter: str) -> Letter:
        return self._routes.post(Letter, "dead-letters", letter, "resend")

    def discard_dead_letter(self, letter: str) -> Letter:
        return self._routes.delete(Letter, "dead-letters", letter)

    def flush_alerts(self) -> list[Undelivered]:
        """Sends the alerts that are due, and returns those that still wait."""
        return self._routes.post(list[Undelivered], "alerts", "flush")
