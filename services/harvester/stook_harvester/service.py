"""The harvester's parts, put together."""

from pathlib import Path

from stook_harvester.announcer import Announcer
from stook_harvester.api import routes
from stook_harvester.dead_letters import DeadLetters
from stook_harvester.examples import EXAMPLES
from stook_harvester.hub import Hub
from stook_harvester.runner import Runner
from stook_harvester.runs import Runs
from stook_harvester.sources import Sources
from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.service import Check, Chore, Context, Service, Subscription


def build(context: Context, folder: Path) -> Service:
    hub = Hub(folder)
    announcer = Announcer(context, hub)
    announcer.announce_changes()  # A mistake in hub.toml stops the start.
    migrate(context.database, Path(__file__).with_name("migrations"))
    runs = Runs(context.database)
    runner = Runner(context, hub, runs)
    sources = Sources(context, hub, runs, runner)
    letters = DeadLetters(context.database, context.bus)
    return Service(
        name="harvester",
        context=context,
        summary="Sources, runs and their status, and dead letters",
        api=routes(sources, runs, letters),
        examples=EXAMPLES,
        subscriptions=[
            Subscription(Topic.RUNS, runs.hear),
            Subscription(Topic.DEAD_LETTER, letters.keep),
        ],
        checks=[Check("hub", sources.check), Check("dead letters", letters.check)],
        chores=[Chore(announcer.announce_changes, 1), Chore(runner.take_up, 0.25)],
    )
