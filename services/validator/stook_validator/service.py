"""Assembles the validator from its parts."""

from functools import partial
from pathlib import Path

from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.pipeline.stage import PipelineStage
from stook_runtime.service import (
    Context,
    Part,
    Service,
    Subscription,
    Work,
)
from stook_runtime.tasks.queue import Tasks
from stook_validator.api import EXAMPLES, routes
from stook_validator.reports import Reports
from stook_validator.tables import STAGE_TABLES, TASKS, metadata


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"), metadata)
    stage = PipelineStage(context, STAGE_TABLES)
    tasks = Tasks(context, TASKS, lambda: service.tools())
    service: Service = Service(
        name="validator",
        context=context,
        summary="Findings, fixes, lost records and field counts, and the checking of files",
        queries=Part([routes(Reports(context.database), stage.unchanged_runs)], EXAMPLES),
        work=partial(_work, context, stage, tasks),
        tools=partial(_tools, context, tasks),
    )
    return service


def _work(context: Context, stage: PipelineStage, tasks: Tasks) -> Work:
    from stook_rules.steps.gates import GATES
    from stook_validator.stage import GateStage

    gates = [
        stage.subscribe(gate.source, gate.target, GateStage(context, gate).check, gate=gate.name)
        for gate in GATES
    ]
    return Work(
        periodic_jobs=tasks.periodic_jobs,
        subscriptions=[*gates, Subscription(Topic.RUNS, stage.handle_event, unhurried=True)],
    )


def _tools(context: Context, tasks: Tasks) -> Part:
    from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
    from stook_runtime.backups.handler import BackupHandler
    from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes
    from stook_validator.backups import LAYOUT
    from stook_validator.file_check.api import FILE_CHECK_EXAMPLES, file_check_routes
    from stook_validator.file_check.submissions import Submissions

    return Part(
        api=[
            file_check_routes(Submissions(context)),
            task_routes(tasks),
            backup_routes(BackupHandler(context.database, LAYOUT), tasks),
        ],
        examples=[*FILE_CHECK_EXAMPLES, *BACKUP_EXAMPLES, TASK_EXAMPLE],
    )
