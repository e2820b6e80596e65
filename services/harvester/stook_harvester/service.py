"""Assembles the harvester from its parts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from stook_client.client import Client
from stook_harvester.hub import Hub
from stook_harvester.hub.announcer import Announcer
from stook_harvester.runs.api import RUN_EXAMPLES, run_routes, start_routes
from stook_harvester.runs.store import Runs
from stook_harvester.sources.api import SOURCE_EXAMPLES, source_routes
from stook_harvester.sources.status import Sources
from stook_harvester.tables import TASKS, metadata
from stook_records import Topic
from stook_runtime.database.migrating import migrate
from stook_runtime.http.tokens import ServiceTokens
from stook_runtime.service import (
    Check,
    Context,
    Part,
    PeriodicJob,
    Service,
    Subscription,
    Work,
    chain_handlers,
)
from stook_runtime.tasks.queue import Tasks


@dataclass(frozen=True, slots=True)
class _Shared:
    """What more than one part of the harvester uses."""

    context: Context
    hub: Hub
    announcer: Announcer
    runs: Runs
    sources: Sources
    tasks: Tasks
    connect: Callable[[], Client] | None


def build(context: Context, folder: Path, client_for: Callable[[str], Client] | None) -> Service:
    """`client_for` gives a client of the other services, for a token, if their address is known."""
    hub = Hub(folder)
    announcer = Announcer(context, hub)
    announcer.announce_changes()  # A mistake in hub.toml stops the start.
    migrate(context.database, Path(__file__).with_name("migrations"), metadata)
    runs = Runs(context.database)
    tokens = ServiceTokens(context.database, context.bus)
    connect = (lambda: client_for(tokens.get("harvester", "viewer"))) if client_for else None
    sources = Sources(context, hub, runs)
    tasks = Tasks(context, TASKS, lambda: service.tools())
    shared = _Shared(context, hub, announcer, runs, sources, tasks, connect)
    service: Service = Service(
        name="harvester",
        context=context,
        summary="Sources, runs and their status, the workbench, and dead letters",
        queries=Part(
            [source_routes(hub, sources), run_routes(runs)], [*SOURCE_EXAMPLES, *RUN_EXAMPLES]
        ),
        work=partial(_work, shared),
        tools=partial(_tools, shared),
    )
    return service


def _work(shared: _Shared) -> Work:
    from stook_harvester.alerts.api import ALERT_EXAMPLES, alert_routes
    from stook_harvester.alerts.outbox import Outbox
    from stook_harvester.dead_letters.api import DEAD_LETTER_EXAMPLES, dead_letter_routes
    from stook_harvester.dead_letters.store import DeadLetters
    from stook_harvester.harvest.derived.reader import InputReader
    from stook_harvester.harvest.derived.run_results import check_services
    from stook_harvester.hub.editor import Editor
    from stook_harvester.runs.cleaner import HarvestCleaner
    from stook_harvester.runs.run_order import RunOrder
    from stook_harvester.runs.runner import Runner
    from stook_harvester.runs.schedules import Scheduler
    from stook_harvester.runs.sender import Sender
    from stook_harvester.runs.starter import RunStarter
    from stook_harvester.sources.hub_check import check_hub
    from stook_harvester.sources.lifecycle.api import LIFECYCLE_EXAMPLES, lifecycle_routes
    from stook_harvester.sources.lifecycle.rename_delete import AlterationCoordinator
    from stook_harvester.sources.lifecycle.source_files import SourceFiles

    context, hub, runs, sources = shared.context, shared.hub, shared.runs, shared.sources
    announcer, connect, tasks = shared.announcer, shared.connect, shared.tasks
    cleaner = HarvestCleaner(context.database, runs)
    runner = Runner(context, hub, runs, InputReader(context, runs, connect, waits=True), cleaner)
    starter = RunStarter(context, hub, runs, runner)
    letters = DeadLetters(context.database, context.bus, starter.resume)
    outbox = Outbox(context, hub)
    scheduler = Scheduler(context.database, hub, lambda name, due: starter.run(name, due=due))
    files = SourceFiles(hub, Editor(hub, context.database))
    alterations = AlterationCoordinator(context, hub, files, runs, announcer)
    return Work(
        api=[
            start_routes(starter, RunOrder(hub, runs, starter)),
            alert_routes(outbox),
            dead_letter_routes(letters),
            lifecycle_routes(sources, runs, files, alterations),
        ],
        examples=[*ALERT_EXAMPLES, *DEAD_LETTER_EXAMPLES, *LIFECYCLE_EXAMPLES],
        subscriptions=[
            Subscription(Topic.RUNS, chain_handlers(runs.handle_event, alterations.handle_event)),
            Subscription(Topic.DEAD_LETTER, letters.keep),
        ],
        checks=[
            Check("hub", partial(check_hub, hub, sources)),
            Check("derived sources", partial(check_services, hub, connect)),
            Check("dead letters", letters.check),
            Check("alerts", outbox.check),
        ],
        periodic_jobs=[
            PeriodicJob(announcer.announce_changes, 1),
            PeriodicJob(runner.start_waiting_runs, 2, wake=runs.may_harvest),
            PeriodicJob(Sender(context, runs, cleaner).send_batches, 2, wake=runs.may_send),
            PeriodicJob(cleaner.clean, 5, wake=cleaner.has_work),
            PeriodicJob(alterations.advance, 5, wake=alterations.may_advance),
            PeriodicJob(outbox.deliver, 2),
            PeriodicJob(scheduler.tick, 3, only_serving=True),
            *tasks.periodic_jobs,
        ],
    )


def _tools(shared: _Shared) -> Part:
    from stook_harvester.backups import HarvesterBackups
    from stook_harvester.crosswalks.api import crosswalk_routes
    from stook_harvester.crosswalks.examples import CROSSWALK_EXAMPLES
    from stook_harvester.crosswalks.saving import CrosswalkFiles
    from stook_harvester.feed_comparison.api import COMPARISON_EXAMPLES, comparison_routes
    from stook_harvester.harvest.derived.reader import InputReader
    from stook_harvester.hub.api import HUB_EXAMPLES, hub_routes
    from stook_harvester.hub.editor import Editor
    from stook_harvester.replacements.api import REPLACEMENT_EXAMPLES, replacement_routes
    from stook_harvester.replacements.replacer import Replacer
    from stook_harvester.sources.imports.api import IMPORT_EXAMPLES, import_routes
    from stook_harvester.sources.imports.importer import Importer
    from stook_harvester.sources.probe.api import PROBE_EXAMPLES, probe_routes
    from stook_harvester.workbench.api import WORKBENCH_EXAMPLES, workbench_routes
    from stook_runtime.backups.api import BACKUP_EXAMPLES, backup_routes
    from stook_runtime.tasks.api import TASK_EXAMPLE, task_routes

    context, hub, runs, tasks = shared.context, shared.hub, shared.runs, shared.tasks
    editor = Editor(hub, context.database)
    inputs = InputReader(context, runs, shared.connect, waits=False)
    return Part(
        api=[
            comparison_routes(context, hub, tasks),
            hub_routes(editor, tasks.files),
            import_routes(Importer(hub, editor, context.cache)),
            probe_routes(context, hub),
            workbench_routes(context, hub, runs, inputs, tasks),
            crosswalk_routes(context, hub, inputs, CrosswalkFiles(context, hub, editor, runs)),
            replacement_routes(Replacer(context, hub, editor)),
            task_routes(tasks),
            backup_routes(HarvesterBackups(context, hub, shared.announcer), tasks),
        ],
        examples=[
            *IMPORT_EXAMPLES,
            *COMPARISON_EXAMPLES,
            *HUB_EXAMPLES,
            *PROBE_EXAMPLES,
            *WORKBENCH_EXAMPLES,
            *CROSSWALK_EXAMPLES,
            *REPLACEMENT_EXAMPLES,
            *BACKUP_EXAMPLES,
            TASK_EXAMPLE,
        ],
    )
