"""Builds the transformer service from its parts."""

from pathlib import Path

from stook_records import Topic
from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
from stook_runtime.backups.handler import BackupHandler
from stook_runtime.database.migrating import migrate
from stook_runtime.pipeline.stage import PipelineStage
from stook_runtime.service import Context, Service, Subscription
from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes
from stook_runtime.tasks.queue import Tasks
from stook_transformer.api import EXAMPLES, routes
from stook_transformer.backups import LAYOUT
from stook_transformer.stage import TransformStage
from stook_transformer.tables import STAGE_TABLES, TASKS


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    transformer = TransformStage(context)
    stage = PipelineStage(context, STAGE_TABLES)
    tasks = Tasks(context, TASKS)
    return Service(
        name="transformer",
        context=context,
        summary="What the stylesheets made of each record",
        api=[
            routes(context.database, transformer, stage.unchanged_runs),
            task_routes(tasks),
            backup_routes(BackupHandler(context.database, LAYOUT), tasks),
        ],
        examples=[*EXAMPLES, *BACKUP_EXAMPLES, TASK_EXAMPLE],
        periodic_jobs=tasks.periodic_jobs,
        subscriptions=[
            stage.subscribe(Topic.FILTERED, Topic.TRANSFORMED, transformer.transform),
            Subscription(Topic.RUNS, stage.handle_event),
        ],
    )
