"""The transformer's parts, put together."""

from functools import partial
from pathlib import Path

from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.derived import expiry, inherit
from stook_runtime.service import Context, Service, stage
from stook_transformer.api import EXAMPLES, routes
from stook_transformer.outputs import Outputs
from stook_transformer.tables import metadata


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    outputs = Outputs(context)
    kept = list(metadata.tables.values())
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
            ),
            expiry(context.database, kept),
        ],
    )
