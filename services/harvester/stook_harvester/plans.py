"""What a run will do, fixed and checked before anything is harvested."""

import secrets
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from stook_harvester.checking import check_id, check_rules
from stook_harvester.hub import Hub, Source
from stook_harvester.hub.config import Harvest, OaiHarvest
from stook_records import BundlePinned, Publishing, Rules, Run, Topic
from stook_records.errors import InvalidError
from stook_rules.bundles import collect, normalize
from stook_rules.repository import rules_folder
from stook_runtime.service import Context
from stook_runtime.workers import WorkerLostError

STEPS = ("harvest_filter", "harvest_report", "transform", "transform_filter", "transform_report")


@dataclass(frozen=True, slots=True)
class Plan:
    """A replay starts from the last harvest, at the topic `replay_from`."""

    run: Run
    harvest: Harvest
    full: bool = False
    replay_from: Topic | None = None

    def does_the_same_as(self, other: "Plan") -> bool:
        return self._work() == other._work()

    def _work(self) -> tuple[object, ...]:
        run = self.run
        return (
            run.organization,
            run.rules,
            run.publishing,
            self.harvest,
            self.full,
            self.replay_from,
        )


def prepare_run(source: Source, hub: Hub, context: Context) -> Run:
    """Pin a source's rules and settings. Raises `InvalidError` for a mistake in them."""
    publish = source.config.publish
    if publish.id:
        try:
            context.workers.call(check_id, publish.id)
        except InvalidError as error:
            raise InvalidError(f"{source.file.place(['publish', 'id'])}: {error}") from error
    rules = _pin_rules(source, hub, context)
    started = context.database.now()
    return Run(
        id=f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
        source=source.name,
        organization=source.config.organization or source.name,
        started=started,
        rules=rules,
        publishing=Publishing(
            set=source.name if publish.set is None else publish.set or None,
            id=publish.id,
            metadata_prefix=publish.metadata_prefix,
        ),
    )


def check_path(source: Source, hub: Path) -> None:
    harvest = source.config.harvest
    if not isinstance(harvest, OaiHarvest) and not (hub / harvest.path).exists():
        raise InvalidError(
            f"{source.file.place(['harvest', 'path'])}: there is no file or folder "
            f"{harvest.path}. A relative path starts at the hub."
        )


def _pin_rules(source: Source, hub: Hub, context: Context) -> Rules:
    config = source.config.rules
    paths = [path for step in STEPS for path in getattr(config, step)]
    try:
        with rules_folder(hub.folder, config.repository, config.ref, context.cache / "git") as root:
            bundle = collect(root, paths)
        steps = {step: tuple(map(normalize, getattr(config, step))) for step in STEPS}
        rules = Rules(bundle.name, **steps)
        context.workers.call(partial(check_rules, context.bundles.add(bundle)), rules)
    except (InvalidError, WorkerLostError) as error:
        raise InvalidError(f"{source.file.name} has rules that cannot be used: {error}") from error
    context.bus.publish(Topic.RULES, BundlePinned(bundle))
    return rules
