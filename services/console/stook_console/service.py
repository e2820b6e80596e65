"""The console's parts, put together."""

from pathlib import Path

from stook_console.api import EXAMPLES, routes
from stook_console.tokens import Tokens
from stook_runtime.database.migrating import migrate
from stook_runtime.service import Chore, Context, Service


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    tokens = Tokens(context.database, context.bus)
    return Service(
        name="console",
        context=context,
        summary="API tokens",
        api=routes(tokens),
        examples=EXAMPLES,
        chores=[Chore(tokens.publish_all, 3600)],
    )
