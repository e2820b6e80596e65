"""Finds the rule files that other sources use, which a source's edits must leave alone."""

from collections import defaultdict
from contextlib import suppress

from stook_harvester.crosswalks.chain import Chain
from stook_harvester.hub import Hub
from stook_records.errors import InvalidError, NotFoundError
from stook_rules.bundles.files import normalize
from stook_rules.crosswalk.loader import read_crosswalk
from stook_rules.errors import RulesError


def other_users(hub: Hub, chain: Chain) -> dict[str, list[str]]:
    """Gives each file's other users, by its path in lower case: some disks ignore case."""
    own = chain.source.config.rules
    others = {"the hub's defaults": hub.config().defaults.rules}
    for name in hub.source_names():
        with suppress(InvalidError, NotFoundError):
            if name != chain.source.name:
                others[name] = hub.source(name).config.rules
    users, root = defaultdict(list), hub.folder / (chain.folder_in_hub or "")
    for name, rules in others.items():
        if normalize(rules.repository or ".") != normalize(own.repository or "."):
            continue
        paths = {normalize(e) for each in rules.paths().values() for e in each}
        for path in [each for each in paths if each.endswith(".toml") and chain.folder_in_hub]:
            with suppress(RulesError):
                paths.update(read_crosswalk(root, path).needs)
        for path in paths:
            users[path.casefold()].append(name)
    return dict(users)
