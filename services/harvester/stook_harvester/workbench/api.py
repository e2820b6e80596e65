"""Declares the workbench's routes, which show rules and try them on records."""

from functools import partial
from typing import Annotated

from fastapi import Path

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
from stook_client.models.tasks import Task
from stook_client.models.values import Text
from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.hub import Hub
from stook_harvester.runs.store import Runs
from stook_harvester.workbench.impact import Impacts
from stook_harvester.workbench.previews import preview
from stook_harvester.workbench.rule_files import rule_files, rule_text
from stook_harvester.workbench.rule_sets import offered_rules, rule_set
from stook_harvester.workbench.rule_tests import run_rule_tests
from stook_harvester.workbench.try_record import try_record
from stook_records import Publication
from stook_rules.file_check import RULE_SET_EXAMPLE
from stook_rules.results import Stage
from stook_rules.rule_set import RuleSet
from stook_runtime.http.actors import Actor
from stook_runtime.http.paging import Window, page_of_list
from stook_runtime.http.parameters import SourceName
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.service import Context
from stook_runtime.tasks.api import TaskId
from stook_runtime.tasks.queue import Tasks

WORKBENCH_EXAMPLES = [
    TryRequest.model_validate({"record": "oai:example.edu:7"}),
    Tried(
        record="7",
        fate="published",
        loss=None,
        publication=Publication("maps:7", ("maps",), None),
        stages=[Stage("harvest", None, "<dc><title>A map</title></dc>")],
        fields={"dc_title": ["A map"]},
    ),
    ImpactRequest.model_validate({"source": "maps", "edits": {"rules/title.sch": "<schema …"}}),
    Impact(source="maps", against="20260105-093000-4be1a7", records=1200, unchanged=1200),
    TestsRequest.model_validate({"source": "maps", "edits": {"maps.xsl": "<xsl:stylesheet …"}}),
    Tested(files=2, passed=14, failed=0, pending=1, failures=[]),
    OfferedRules("ead", "Finding aids", public=True),
    RULE_SET_EXAMPLE,
    PreviewRequest(changes={"harvest": {"kind": "table", "path": "data/quilts.csv"}}),
    Preview(records=[], warnings=["The row's id is empty."]),
    RuleFiles({"transform": ["maps.xsl"]}, ["maps.xsl"], ["maps.xsl", "title.sch"], "."),
    RuleText("maps.xsl", "<xsl:stylesheet …"),
]


def workbench_routes(
    context: Context, hub: Hub, runs: Runs, inputs: InputReader, tasks: Tasks
) -> Router:
    router = Router()
    impacts = Impacts(context, hub, runs)
    begin_impact = tasks.offer("impact", ImpactRequest, impacts.compute)
    begin_tests = tasks.offer("tests", TestsRequest, partial(run_rule_tests, context, hub))

    @router.post("/sources/{source}/tries")
    @needs("editor")
    def try_a_record(source: SourceName, request: TryRequest) -> Tried:
        """One record through every step. Nothing is stored."""
        return try_record(context, hub, source, request)

    @router.post("/sources/{source}/previews")
    @needs("editor")
    def preview_source(source: SourceName, request: PreviewRequest) -> Preview:
        """The first ten records, straight from the source. Nothing is stored."""
        return preview(context, hub, inputs, source, request)

    @router.get("/rules")
    @needs("viewer")
    def list_rule_files(source: Text | None = None) -> RuleFiles:
        """Of a source, or else of the hub's defaults."""
        return rule_files(context, hub, source)

    @router.get("/sources/{source}/rule")
    @needs("viewer")
    def get_rule_text(source: SourceName, path: Text) -> RuleText:
        return rule_text(context, hub, source, path)

    @router.post("/impacts", status_code=202)
    @needs("editor")
    def start_impact(request: ImpactRequest, actor: Actor) -> Task:
        """Today's rules, or a draft, against the last run's. The task's result is an `Impact`."""
        impacts.last_run(request.source)
        return begin_impact(request, actor)

    @router.get("/impacts/{task}")
    @needs("viewer")
    def get_impact(task: TaskId) -> Impact:
        """The summary. The task's output has every change."""
        return tasks.result(task, "impact", Impact)

    @router.post("/tests", status_code=202)
    @needs("editor")
    def start_tests(request: TestsRequest, actor: Actor) -> Task:
        """Runs each test file that uses a rule which the source names, or an edited file."""
        hub.source(request.source)
        return begin_tests(request, actor)

    @router.get("/tests/{task}")
    @needs("viewer")
    def get_tests(task: TaskId) -> Tested:
        return tasks.result(task, "tests", Tested)

    @router.get("/rule-sets")
    @needs("viewer")
    def list_rule_sets(window: Window) -> Page[OfferedRules]:
        return page_of_list(offered_rules(hub), lambda each: each.name, window)

    @router.get("/rule-sets/{name}")
    @needs("viewer")
    def get_rule_set(name: Annotated[Text, Path(examples=["ead"])]) -> RuleSet:
        """As the validator's `validations` takes it."""
        return rule_set(context, hub, name)

    return router
