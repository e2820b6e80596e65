"""The transformer's parts, put together."""

from functools import partial
from pathlib import Path

from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.derived import inherit, is_stopped, news_of_runs
from stook_runtime.service import Context, Service, stage
from stook_transformer.api import EXAMPLES, routes
from stook_transformer.outputs import Outputs
from stook_transformer.tables import metadata, stopped


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    outputs = Outputs(context)
    kept = [table for table in metadata.tables.values() if table is not stopped]
    return Service(
        name="transformer",
        context=context,
        summary="What the stylesheets made of each record",
        api=routes(outputs),
        examples=EXAMPLES,
        subscriptions=[
            stage(
                context,
                Topic.FILTERED,
                Topic.TRANSFORMED,
                outputs.make,
                partial(inherit, context.database, kept),
                partial(is_stopped, context.database, stopped),
            ),
            news_of_runs(context.database, kept, stopped),
        ],
    )
