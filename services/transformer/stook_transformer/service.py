"""The transformer's parts, put together."""

from pathlib import Path

from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.service import Context, Service, stage
from stook_transformer.api import routes
from stook_transformer.outputs import Outputs


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    outputs = Outputs(context)
    return Service(
        name="transformer",
        summary="What the stylesheets made of each record",
        api=routes(outputs),
        subscriptions=[stage(context, Topic.FILTERED, Topic.TRANSFORMED, outputs.make)],
    )
