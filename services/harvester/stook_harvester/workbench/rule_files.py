"""Lists and reads the files of a source's rules, wherever those are kept."""

import os
from contextlib import suppress
from itertools import islice

from stook_client.models.harvester.workbench import Draft, RuleFiles, RuleText
from stook_harvester.hub import Hub
from stook_harvester.hub.config import RulesConfig
from stook_harvester.hub.paths import editable_files
from stook_harvester.runs.draft_rules import open_rules
from stook_records.errors import InvalidError
from stook_rules.bundles.files import files_under, read
from stook_rules.bundles.pack import collect, normalize
from stook_rules.errors import RulesError
from stook_runtime.service import Context

_SUFFIXES = (".xsl", ".xslt", ".sch", ".xsd", ".py", ".json", ".toml")
_MOST_FILES = 2000


def rule_files(context: Context, hub: Hub, source: str | None) -> RuleFiles:
    config = _config(hub, source)
    steps = {step: list(map(normalize, paths)) for step, paths in config.paths().items() if paths}
    used = dict.fromkeys(path for paths in steps.values() for path in paths)
    with open_rules(hub, context, config, Draft(), []) as root:
        for path in list(used):
            with suppress(RulesError):
                used |= dict.fromkeys(collect(root, [path]).files)
        inside = (
            not config.ref
            and root.resolve().is_relative_to(hub.folder)
            and ".stook" not in root.parts
        )
        folder = os.path.relpath(root, hub.folder) if inside else None
        # The hub's own listing passes over what is harvested, which may be a million files.
        found = (
            (path for path, _ in editable_files(hub)) if folder == "." else files_under(root, ".")
        )
        rules = (each for each in found if each.endswith(_SUFFIXES) and not _is_no_rule(each))
        return RuleFiles(steps, list(used), sorted(islice(rules, _MOST_FILES)), folder)


def rule_text(context: Context, hub: Hub, source: str, path: str) -> RuleText:
    if path not in rule_files(context, hub, source).used:
        raise InvalidError(f"{path} is not among the rules of {source}.")
    with open_rules(hub, context, _config(hub, source), Draft(), []) as root:
        return RuleText(path, read(root, path).decode("utf-8-sig", errors="replace"))


def _config(hub: Hub, source: str | None) -> RulesConfig:
    return hub.source(source).config.rules if source else hub.config().defaults.rules


def _is_no_rule(path: str) -> bool:
    return path == "hub.toml" or path.startswith("sources/") or path.endswith(".test.toml")
