"""Lists and packs the sets of rules that the hub offers for checking files."""

from stook_client.models.harvester.workbench import Draft, OfferedRules
from stook_harvester.hub import Hub
from stook_harvester.runs.draft_rules import open_rules
from stook_records.errors import NotFoundError
from stook_records.wording import did_you_mean
from stook_rules.bundles.pack import collect, normalize
from stook_rules.rule_set import RuleSet
from stook_runtime.service import Context


def offered_rules(hub: Hub) -> list[OfferedRules]:
    sets = hub.config().rule_sets
    return [OfferedRules(name, each.title or name, each.public) for name, each in sets.items()]


def rule_set(context: Context, hub: Hub, name: str) -> RuleSet:
    config = hub.config()
    if not (chosen := config.rule_sets.get(name)):
        raise NotFoundError(
            f'hub.toml has no rule set "{name}".{did_you_mean(name, config.rule_sets)}'
        )
    paths = [normalize(each) for each in chosen.rules]
    with open_rules(hub, context, config.defaults.rules, Draft(), paths) as root:
        files = collect(root, paths).files
    return RuleSet(files=files, rules=paths, phase=chosen.phase, record=chosen.record)
