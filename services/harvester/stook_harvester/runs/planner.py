"""Plans a run: pins its rules and settings, and checks them before the harvest."""

import hashlib
import secrets
from dataclasses import replace
from functools import partial
from pathlib import Path

from pydantic_core import to_json

from stook_client.models.harvester.workbench import Draft
from stook_harvester.hub import Hub, Source
from stook_harvester.hub.config import PublishConfig, RulesConfig
from stook_harvester.hub.harvest_config import FileHarvest
from stook_harvester.models.plan import Plan
from stook_harvester.readers.files import check_path
from stook_harvester.runs.compile_rules import (
    check_id,
    check_id_script,
    check_replacement,
    check_rules,
)
from stook_harvester.runs.draft_rules import open_rules
from stook_records import Bundle, BundlePinned, Publishing, Rules, Run, Topic
from stook_records.errors import InvalidError
from stook_rules.bundles.pack import collect, normalize
from stook_runtime.pipeline.result_cache import versions
from stook_runtime.process.workers import WorkerLostError
from stook_runtime.service import Context

# The rules that each topic's batches depend on. A change of `formats` keeps no replay from starting
# at a later topic, so it counts for the last one.
_STEPS = {
    Topic.FILTERED: ("harvest_filter", "harvest_report", "harvest_fixes"),
    Topic.TRANSFORMED: ("transform",),
    Topic.VALIDATED: ("transform_filter", "transform_report", "transform_fixes"),
    Topic.INDEXED: ("formats", "mapping"),
}


def prepare(source: Source, hub: Hub, context: Context, draft: Draft | None = None) -> Plan:
    """Pin a source's rules and settings. Raises `InvalidError` for a mistake in them.

    A draft's bundle is only unpacked here, and the other services never hear of it.
    """
    config, publish = source.config, source.config.publish
    for key, xpath in {"id": publish.id, "set_from": publish.set_from}.items():
        try:
            if xpath:
                context.workers.call(check_id, xpath)
        except InvalidError as error:
            raise InvalidError(f"{source.file.place(['publish', key])}: {error}") from error
    try:
        check_replacement(publish.id_pattern, publish.id_replacement)
    except InvalidError as error:
        raise InvalidError(
            f"{source.file.place(['publish', 'id_replacement'])}: {error}"
        ) from error
    try:
        rules, stage_rules, formats_fingerprint = _pin_rules(source, hub, context, draft)
    except (InvalidError, WorkerLostError) as error:
        raise InvalidError(f"{source.file.name} has rules that cannot be used: {error}") from error
    publishing = Publishing(
        set=source.original_name if publish.set is None else publish.set or None,
        id=publish.id,
        metadata_prefix=publish.metadata_prefix,
        set_from=publish.set_from,
        id_pattern=publish.id_pattern,
        id_replacement=publish.id_replacement,
        id_script=publish.id_script and normalize(publish.id_script),
        name=source.original_name,
    )
    prefix = hub.config().oai.identifier_prefix
    has_crosswalk = any(e.endswith(".toml") for e in (*rules.transform, *rules.formats.values()))
    settings = {
        Topic.FILTERED: config.harvest.keep_header,
        Topic.TRANSFORMED: (publishing, config.organization) if has_crosswalk else publishing,
        Topic.INDEXED: prefix,
    }
    fingerprints = {topic: _hash([stage_rules[topic], settings.get(topic)]) for topic in _STEPS}
    started = context.database.now()
    run_id = f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
    run = Run(
        run_id, source.name, config.organization or source.original_name, started, rules, publishing
    )
    run = replace(run, trial=not publish.enabled, analysis=not publish.enabled)
    return Plan(
        replace(run, identifier_prefix=prefix, auto_promote=publish.auto_promote),
        config.harvest,
        fingerprints,
        versions(),
        formats_fingerprint=formats_fingerprint,
    )


def prepare_as_harvested(
    source: Source, hub: Hub, context: Context, draft: Draft | None = None
) -> Plan:
    """A trial with no rules, whose generation has the records as they came."""
    bare = source.config.model_copy(update={"rules": RulesConfig(), "publish": PublishConfig()})
    plan = prepare(replace(source, config=bare), hub, context, draft)
    run = replace(plan.run, trial=True, identifier_prefix="")
    return replace(plan, run=run, replay_from=Topic.HARVESTED, as_harvested=True)


def check_files(source: Source, hub: Path) -> None:
    harvest = source.config.harvest
    if isinstance(harvest, FileHarvest) and (problem := check_path(harvest.path, hub)):
        raise InvalidError(f"{source.file.place(['harvest', 'path'])}: {problem}")


def _pin_rules(
    source: Source, hub: Hub, context: Context, draft: Draft | None
) -> tuple[Rules, dict[Topic, object], str]:
    """Gives the rules, for each stage a value that changes just when its own rules do, and the
    fingerprint of the extra formats.
    """
    config = source.config.rules
    paths = config.paths()
    paths["id_script"] = [script] if (script := source.config.publish.id_script) else []
    named = [path for each in paths.values() for path in each]
    with open_rules(hub, context, config, draft or Draft(), named) as root:
        parts = {step: collect(root, each) for step, each in paths.items()}
    bundle = Bundle({path: data for part in parts.values() for path, data in part.files.items()})
    lists = {step: tuple(map(normalize, each)) for step, each in paths.items()}
    formats = dict(zip(config.formats, lists.pop("formats"), strict=True))
    id_scripts = lists.pop("id_script")
    phases = {normalize(path): phase for path, phase in config.phases.items()}
    mapping = next(iter(lists.pop("mapping")), None)
    rules = Rules(
        bundle.name,
        formats=formats,
        phases=phases,
        parameters=config.parameters,
        mapping=mapping,
        **lists,
    )
    folder = context.bundles.add(bundle)
    if named:  # A harvest with no rules need not wait for a worker to start.
        context.workers.call(partial(check_rules, folder), rules)
    for path in id_scripts:
        context.workers.call(partial(check_id_script, folder), path)
    if draft is None:
        context.bus.publish(Topic.RULES, BundlePinned(bundle))
    stage_rules: dict[Topic, object] = {
        topic: [
            (
                getattr(rules, step),
                parts[step].name,
                *map(phases.get, paths[step]),
                rules.parameters,
            )
            for step in steps
            if paths[step]
        ]
        for topic, steps in _STEPS.items()
    }
    if id_scripts:
        stage_rules[Topic.TRANSFORMED] = stage_rules[Topic.TRANSFORMED], parts["id_script"].name
    of_formats = _hash([formats, parts["formats"].name, rules.parameters]) if formats else ""
    return rules, stage_rules, of_formats


def _hash(value: object) -> str:
    return hashlib.sha256(to_json(value)).hexdigest()
