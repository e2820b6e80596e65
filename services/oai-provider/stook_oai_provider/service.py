"""The provider's parts, put together."""

from pathlib import Path

from stook_index import Index
from stook_oai_provider.api import EXAMPLES, public_routes, routes
from stook_oai_provider.feeds import Feeds
from stook_oai_provider.hub import HubDescription
from stook_runtime.database.migrating import migrate
from stook_runtime.service import Check, Chore, Context, Service


def build(context: Context, index: Index) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    hub = HubDescription(context.database, context.bus)
    feeds = Feeds(context.database, index, hub)
    return Service(
        name="oai-provider",
        context=context,
        summary="The state of the OAI-PMH feeds at /oai and /oai/dev",
        api=routes(feeds),
        examples=EXAMPLES,
        public=public_routes(feeds),
        chores=[Chore(hub.follow, 0.5), Chore(feeds.catch_up, 1)],
        checks=[
            Check("index", index.generations, vital=True),
            Check("hub.toml", hub.get, vital=True),
        ],
    )
