"""Builds the transformer service from its parts."""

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
from stook_transformer.api import EXAMPLES, crosswalk_routes, output_routes
from stook_transformer.tables import STAGE_TABLES, TASKS, metadata


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"), metadata)
    stage = PipelineStage(context, STAGE_TABLES)
    tasks = Tasks(context, TASKS, lambda: service.tools())
    service: Service = Service(
        name="transformer",
        context=context,
        summary="What the stylesheets made of each record",
        queries=Part([crosswalk_routes(context.database, stage.unchanged_runs)], EXAMPLES),
        work=partial(_work, context, stage, tasks),
        tools=partial(_tools, context, tasks),
    )
    return service


def _work(context: Context, stage: PipelineStage, tasks: Tasks) -> Work:
    from stook_transformer.stage import TransformStage

    transformer = TransformStage(context)
    return Work(
        api=[output_routes(transformer, stage.unchanged_runs)],
        periodic_jobs=tasks.periodic_jobs,
        subscriptions=[
            stage.subscribe(Topic.FILTERED, Topic.TRANSFORMED, transformer.transform),
            Subscription(Topic.RUNS, stage.handle_event, unhurried=True),
        ],
    )


def _tools(context: Context, tasks: Tasks) -> Part:
    from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
    from stook_runtime.backups.handler import BackupHandler
    from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes
    from stook_transformer.backups import LAYOUT
    from stook_transformer.cleanings.api import CLEANING_EXAMPLES, cleaning_routes

    return Part(
        api=[
            cleaning_routes(),
            task_routes(tasks),
            backup_routes(BackupHandler(context.database, LAYOUT), tasks),
        ],
        examples=[*CLEANING_EXAMPLES, *BACKUP_EXAMPLES, TASK_EXAMPLE],
    )
