"""Assembles the validator from its parts."""

from pathlib import Path

from stook_records import Topic
from stook_rules.steps.gates import GATES
from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
from stook_runtime.backups.handler import BackupHandler
from stook_runtime.database.migrating import migrate
from stook_runtime.pipeline.stage import PipelineStage
from stook_runtime.service import Context, Service, Subscription
from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes
from stook_runtime.tasks.queue import Tasks
from stook_validator.api import EXAMPLES, routes
from stook_validator.backups import LAYOUT
from stook_validator.file_check import Submissions
from stook_validator.reports import Reports
from stook_validator.stage import GateStage
from stook_validator.tables import STAGE_TABLES, TASKS


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    stage = PipelineStage(context, STAGE_TABLES)
    gates = [
        stage.subscribe(gate.source, gate.target, GateStage(context, gate).check, gate=gate.name)
        for gate in GATES
    ]
    tasks = Tasks(context, TASKS)
    return Service(
        name="validator",
        context=context,
        summary="Findings, fixes, lost records and field counts, and the checking of files",
        api=[
            routes(Reports(context.database), Submissions(context), stage.unchanged_runs),
            task_routes(tasks),
            backup_routes(BackupHandler(context.database, LAYOUT), tasks),
        ],
        examples=[*EXAMPLES, *BACKUP_EXAMPLES, TASK_EXAMPLE],
        periodic_jobs=tasks.periodic_jobs,
        subscriptions=[*gates, Subscription(Topic.RUNS, stage.handle_event)],
    )
