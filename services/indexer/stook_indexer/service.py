"""The indexer's parts, put together."""

from pathlib import Path

from stook_index import Index
from stook_indexer.api import EXAMPLES, routes
from stook_indexer.environments import Environments
from stook_indexer.generations import Generations
from stook_indexer.moves import Moves
from stook_indexer.retention import Retention
from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.service import Check, Chore, Context, Service, Subscription


def build(context: Context, index: Index) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    environments = Environments(context.database, index)
    retention = Retention(context, index)
    moves = Moves(context, index, environments)
    generations = Generations(context, index, environments, retention, moves)
    return Service(
        name="indexer",
        context=context,
        summary="Environments, their moves, and search",
        api=routes(context.database, index, environments, moves),
        examples=EXAMPLES,
        subscriptions=[
            Subscription(Topic.VALIDATED, generations.receive, context.workers.count),
            Subscription(Topic.RUNS, generations.hear),
        ],
        chores=[Chore(environments.align_all, 5), Chore(retention.apply, 60)],
        checks=[
            Check("index", index.generations, vital=True),
            Check("environments", environments.check),
        ],
    )
