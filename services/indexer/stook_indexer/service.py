"""Assembles the indexer from its parts."""

from functools import partial
from pathlib import Path

from stook_index import Index
from stook_indexer import tables
from stook_indexer.environments.api import ENVIRONMENT_EXAMPLES, environment_routes
from stook_indexer.environments.moves import Moves
from stook_indexer.environments.pointers import Environments
from stook_indexer.environments.preparation import PrepareFeeds, RemoteFeeds
from stook_indexer.generations.api import GENERATION_EXAMPLES, generation_routes
from stook_indexer.search.api import SEARCH_EXAMPLES, search_routes
from stook_indexer.search.scopes import Scopes
from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns
from stook_runtime.service import (
    Check,
    Context,
    Part,
    PeriodicJob,
    Service,
    Subscription,
    Work,
    chain_handlers,
)
from stook_runtime.tasks.queue import Tasks


def build(context: Context, index: Index, prepare_feeds: PrepareFeeds | None) -> Service:
    """`prepare_feeds` is given if the OAI provider is in this process. If not, the bus is used."""
    migrate(context.database, Path(__file__).with_name("migrations"), tables.metadata)
    prepare_feeds = prepare_feeds or RemoteFeeds(context.bus, context.stopping).prepare
    environments = Environments(context.database, index, prepare_feeds)
    moves = Moves(context, index, environments)
    repeats = UnchangedRuns(context.database, tables.repeats)
    scopes = Scopes(context.database, environments, repeats)
    tasks = Tasks(context, tables.TASKS, lambda: service.tools())
    service: Service = Service(
        name="indexer",
        context=context,
        summary="Environments, their moves, search, analysis and exports",
        queries=Part(
            api=[
                environment_routes(environments, moves),
                generation_routes(context.database, repeats),
                search_routes(context.database, index, scopes),
            ],
            examples=[*ENVIRONMENT_EXAMPLES, *GENERATION_EXAMPLES, *SEARCH_EXAMPLES],
        ),
        work=partial(_work, context, index, environments, moves, repeats, tasks),
        tools=partial(_tools, context, index, environments, scopes, tasks),
    )
    return service


def _work(
    context: Context,
    index: Index,
    environments: Environments,
    moves: Moves,
    repeats: UnchangedRuns,
    tasks: Tasks,
) -> Work:
    from stook_indexer.generations.builder import GenerationBuilder
    from stook_indexer.generations.retention import Retention
    from stook_indexer.generations.unchanged_runs import UnchangedRunHandler
    from stook_indexer.rename_delete import AlterationHandler

    retention = Retention(context, index)
    alterations = AlterationHandler(context, index, environments, retention)
    unchanged_runs = UnchangedRunHandler(context, environments, moves, repeats)
    generations = GenerationBuilder(context, index, environments, retention, moves, unchanged_runs)
    return Work(
        subscriptions=[
            Subscription(Topic.VALIDATED, generations.receive, context.workers.count),
            Subscription(
                Topic.RUNS,
                chain_handlers(generations.handle_event, alterations.handle_event),
                unhurried=True,
            ),
        ],
        periodic_jobs=[
            PeriodicJob(environments.align_all, 10),
            PeriodicJob(retention.apply, 60),
            *tasks.periodic_jobs,
        ],
        checks=[
            Check("index", index.generations, vital=True),
            Check("environments", environments.check),
        ],
    )


def _tools(
    context: Context, index: Index, environments: Environments, scopes: Scopes, tasks: Tasks
) -> Part:
    from stook_indexer.backups import IndexerBackups
    from stook_indexer.exports.api import EXPORT_EXAMPLES, export_routes
    from stook_indexer.search.xquery.api import QUERY_EXAMPLES, query_routes
    from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
    from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes

    return Part(
        api=[
            query_routes(context.workers, index, scopes, tasks),
            export_routes(index, scopes, tasks),
            task_routes(tasks),
            backup_routes(IndexerBackups(context.database, index, environments), tasks),
        ],
        examples=[*QUERY_EXAMPLES, *EXPORT_EXAMPLES, *BACKUP_EXAMPLES, TASK_EXAMPLE],
    )
