"""Calls the harvester's routes that list, try and test rules."""

from collections.abc import Mapping

from stook_client.models.harvester.impact import Impact, ImpactRequest
from stook_client.models.harvester.workbench import (
    OfferedRules,
    Preview,
    PreviewRequest,
    RuleFiles,
    RuleText,
    Tested,
    TestsRequest,
    Tried,
    TryRequest,
)
from stook_client.models.paging import Page
from stook_client.models.values import SheetFormat
from stook_client.routes import Listing, Routes
from stook_client.services.tasks import StartedTask, TasksClient
from stook_rules.rule_set import RuleSet


class WorkbenchClient:
    """`edits` holds unsaved rule files by path, and `ref` names a git ref to take rules from."""

    def __init__(self, routes: Routes, tasks: TasksClient) -> None:
        self._routes = routes
        self._tasks = tasks

    def rule_files(self, source: str | None) -> RuleFiles:
        return self._routes.get(RuleFiles, "rules", source=source)

    def rule_text(self, source: str, path: str) -> RuleText:
        return self._routes.get(RuleText, "sources", source, "rule", path=path)

    def rule_sets(self) -> Listing[OfferedRules]:
        return self._routes.listing(Page[OfferedRules], "rule-sets")

    def rule_set(self, name: str) -> RuleSet:
        return self._routes.get(RuleSet, "rule-sets", name)

    def try_record(
        self,
        source: str,
        record: str | None = None,
        *,
        xml: str | None = None,
        ref: str | None = None,
        edits: dict[str, str] | None = None,
    ) -> Tried:
        request = TryRequest.model_construct(record=record, xml=xml, ref=ref, edits=edits or {})
        return self._routes.post(Tried, "sources", source, "tries", body=request)

    def preview(self, source: str, changes: Mapping[str, object]) -> Preview:
        request = PreviewRequest.model_construct(changes=dict(changes))
        return self._routes.post(Preview, "sources", source, "previews", body=request)

    def start_impact(
        self,
        source: str,
        *,
        ref: str | None = None,
        edits: dict[str, str] | None = None,
        reverse: str | None = None,
        form: SheetFormat = "csv",
    ) -> StartedTask[Impact]:
        request = ImpactRequest.model_construct(
            source=source, ref=ref, edits=edits or {}, reverse=reverse, format=form
        )
        return self._tasks.start(Impact, "impacts", request)

    def start_tests(self, source: str, edits: dict[str, str]) -> StartedTask[Tested]:
        request = TestsRequest.model_construct(source=source, edits=edits)
        return self._tasks.start(Tested, "tests", request)
