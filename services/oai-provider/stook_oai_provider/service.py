"""Assembles the OAI provider from its parts."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from stook_index import Index
from stook_index.values import Generation
from stook_oai_provider.api import EXAMPLES, routes
from stook_oai_provider.hub_description import HubDescription
from stook_oai_provider.ledger.feeds import Feeds
from stook_oai_provider.ledger.preparation import PreparationHandler, prepare
from stook_oai_provider.protocol.visits import Visits
from stook_oai_provider.tables import TASKS, metadata
from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.service import (
    Check,
    Context,
    Part,
    PeriodicJob,
    Service,
    Work,
)
from stook_runtime.tasks.queue import Tasks


def build(context: Context, index: Index) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"), metadata)
    hub = HubDescription(context.database, context.bus)
    feeds = Feeds(context.database, index, hub)
    visits, tasks = Visits(context.database), Tasks(context, TASKS, lambda: service.tools())
    service: Service = Service(
        name="oai-provider",
        context=context,
        summary="The state of the OAI-PMH feeds, who harvests them, and what DPLA makes of them",
        queries=Part([routes(feeds, visits)], EXAMPLES),
        work=partial(_work, context, index, hub, feeds, visits, tasks),
        tools=partial(_tools, context, index, hub, feeds, visits, tasks),
    )
    return service


def prepare_feeds(context: Context, index: Index, generations: Sequence[Generation]) -> None:
    """Prepare for a move of `prod`, for an indexer in the same process."""
    with closing(HubDescription(context.database, context.bus)) as hub:
        prepare(Feeds(context.database, index, hub), generations)


def _work(
    context: Context, index: Index, hub: HubDescription, feeds: Feeds, visits: Visits, tasks: Tasks
) -> Work:
    return Work(
        periodic_jobs=[
            PeriodicJob(hub.follow, 10, topic=Topic.RULES),
            PeriodicJob(PreparationHandler(feeds, context.bus).answer, 30, topic=Topic.FEEDS),
            PeriodicJob(feeds.catch_up, 10, topic=Topic.RUNS, least_seconds=1),
            PeriodicJob(visits.trim, 600),
            *tasks.periodic_jobs,
        ],
        checks=[
            Check("index", index.generations, vital=True),
            Check("hub.toml", hub.get, vital=True),
        ],
    )


def _tools(
    context: Context, index: Index, hub: HubDescription, feeds: Feeds, visits: Visits, tasks: Tasks
) -> Part:
    from stook_oai_provider.backups import ProviderBackups
    from stook_oai_provider.dpla.api import DPLA_EXAMPLES, dpla_routes
    from stook_oai_provider.protocol.endpoint import feed_routes
    from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
    from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes

    return Part(
        api=[
            dpla_routes(feeds, tasks, context.settings),
            task_routes(tasks),
            backup_routes(ProviderBackups(context.database, index, hub, feeds), tasks),
        ],
        examples=[*BACKUP_EXAMPLES, *DPLA_EXAMPLES, TASK_EXAMPLE],
        feeds=feed_routes(feeds, visits),
    )
