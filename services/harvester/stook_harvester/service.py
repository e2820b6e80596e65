"""Assembles the harvester from its parts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from stook_client.client import Client
from stook_harvester.alerts.api import ALERT_EXAMPLES, alert_routes
from stook_harvester.alerts.outbox import Outbox
from stook_harvester.backups import HarvesterBackups
from stook_harvester.crosswalks.api import crosswalk_routes
from stook_harvester.crosswalks.examples import CROSSWALK_EXAMPLES
from stook_harvester.crosswalks.saving import CrosswalkFiles
from stook_harvester.dead_letters.api import DEAD_LETTER_EXAMPLES, dead_letter_routes
from stook_harvester.dead_letters.store import DeadLetters
from stook_harvester.feed_comparison.api import COMPARISON_EXAMPLES, comparison_routes
from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.harvest.derived.run_results import check_services
from stook_harvester.hub import Hub
from stook_harvester.hub.announcer import Announcer
from stook_harvester.hub.api import HUB_EXAMPLES, hub_routes
from stook_harvester.hub.editor import Editor
from stook_harvester.replacements.api import REPLACEMENT_EXAMPLES, replacement_routes
from stook_harvester.replacements.replacer import Replacer
from stook_harvester.runs.api import RUN_EXAMPLES, run_routes
from stook_harvester.runs.run_order import RunOrder
from stook_harvester.runs.runner import Runner
from stook_harvester.runs.schedules import Scheduler
from stook_harvester.runs.starter import RunStarter
from stook_harvester.runs.store import Runs
from stook_harvester.sources.api import SOURCE_EXAMPLES, source_routes
from stook_harvester.sources.imports.api import IMPORT_EXAMPLES, import_routes
from stook_harvester.sources.imports.importer import Importer
from stook_harvester.sources.lifecycle.api import LIFECYCLE_EXAMPLES, lifecycle_routes
from stook_harvester.sources.lifecycle.rename_delete import AlterationCoordinator
from stook_harvester.sources.lifecycle.source_files import SourceFiles
from stook_harvester.sources.probe.api import PROBE_EXAMPLES, probe_routes
from stook_harvester.sources.status import Sources
from stook_harvester.tables import TASKS
from stook_harvester.workbench.api import WORKBENCH_EXAMPLES, workbench_routes
from stook_records import Topic
from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
from stook_runtime.database.migrating import migrate
from stook_runtime.http.tokens import ServiceTokens
from stook_runtime.service import Check, Context, PeriodicJob, Service, Subscription, chain_handlers
from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes
from stook_runtime.tasks.queue import Tasks


def build(context: Context, folder: Path, client_for: Callable[[str], Client] | None) -> Service:
    """`client_for` gives a client of the other services, for a token, if their address is known."""
    hub = Hub(folder)
    announcer = Announcer(context, hub)
    announcer.announce_changes()  # A mistake in hub.toml stops the start.
    migrate(context.database, Path(__file__).with_name("migrations"))
    runs = Runs(context.database)
    tokens = ServiceTokens(context.database, context.bus)
    connect = (lambda: client_for(tokens.get("harvester", "viewer"))) if client_for else None
    runner = Runner(context, hub, runs, InputReader(context, runs, connect, waits=True))
    starter = RunStarter(context, hub, runs, runner)
    sources = Sources(context, hub, runs)
    letters = DeadLetters(context.database, context.bus)
    outbox = Outbox(context, hub)
    scheduler = Scheduler(context.database, hub, lambda name, due: starter.run(name, due=due))
    tasks = Tasks(context, TASKS)
    editor = Editor(hub, context.database)
    files = SourceFiles(hub, editor)
    alterations = AlterationCoordinator(context, hub, files, runs, announcer)
    inputs = InputReader(context, runs, connect, waits=False)
    return Service(
        name="harvester",
        context=context,
        summary="Sources, runs and their status, the workbench, and dead letters",
        api=[
            run_routes(starter, RunOrder(hub, runs, starter), runs),
            alert_routes(outbox),
            comparison_routes(context, hub, tasks),
            dead_letter_routes(letters),
            hub_routes(editor, tasks.files),
            import_routes(Importer(hub, editor, context.cache)),
            lifecycle_routes(sources, runs, files, alterations),
            source_routes(hub, sources),
            probe_routes(context, hub),
            workbench_routes(context, hub, runs, inputs, tasks),
            crosswalk_routes(context, hub, inputs, CrosswalkFiles(context, hub, editor, runs)),
            replacement_routes(Replacer(context, hub, editor)),
            task_routes(tasks),
            backup_routes(HarvesterBackups(context, hub, announcer), tasks),
        ],
        examples=[
            *RUN_EXAMPLES,
            *IMPORT_EXAMPLES,
            *ALERT_EXAMPLES,
            *COMPARISON_EXAMPLES,
            *DEAD_LETTER_EXAMPLES,
            *HUB_EXAMPLES,
            *LIFECYCLE_EXAMPLES,
            *SOURCE_EXAMPLES,
            *PROBE_EXAMPLES,
            *WORKBENCH_EXAMPLES,
            *CROSSWALK_EXAMPLES,
            *REPLACEMENT_EXAMPLES,
            *BACKUP_EXAMPLES,
            TASK_EXAMPLE,
        ],
        subscriptions=[
            Subscription(Topic.RUNS, chain_handlers(runs.handle_event, alterations.handle_event)),
            Subscription(Topic.DEAD_LETTER, letters.keep),
        ],
        checks=[
            Check("hub", sources.check),
            Check("derived sources", partial(check_services, hub, connect)),
            Check("dead letters", letters.check),
            Check("alerts", outbox.check),
        ],
        periodic_jobs=[
            PeriodicJob(announcer.announce_changes, 1),
            PeriodicJob(runner.start_waiting_runs, 0.25),
            PeriodicJob(alterations.advance, 0.25),
            PeriodicJob(outbox.deliver, 2),
            PeriodicJob(scheduler.tick, 2, only_serving=True),
            *tasks.periodic_jobs,
        ],
    )
