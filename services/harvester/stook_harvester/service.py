"""The harvester's parts, put together."""

from pathlib import Path

from stook_harvester.announcer import Announcer
from stook_harvester.api import routes
from stook_harvester.hub import Hub
from stook_harvester.runner import Runner
from stook_harvester.runs import Runs
from stook_harvester.sources import Sources
from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.service import Chore, Context, Service, Subscription


def build(context: Context, folder: Path) -> Service:
    hub = Hub(folder)
    hub.config()  # A mistake in hub.toml stops the start.
    migrate(context.database, Path(__file__).with_name("migrations"))
    runs = Runs(context.database)
    runner = Runner(context, hub, runs)
    return Service(
        name="harvester",
        summary="Sources, runs and their status",
        api=routes(Sources(context, hub, runs, runner), runs),
        subscriptions=[Subscription(Topic.RUNS, runs.hear)],
        chores=[Chore(Announcer(context, hub).announce_changes, 1), Chore(runner.take_up, 0.25)],
    )
