"""Shows a field's rule as a form, and writes changes to a form back into a crosswalk's text."""

from collections.abc import Mapping, MutableMapping
from typing import Literal

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from stook_client.models.harvester.crosswalks import FieldChange, FieldRule
from stook_harvester.crosswalks.toml_text import inline, listed, one_or_list, rule_text
from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.rule_parser import SOURCE_KEYS, as_table
from stook_rules.errors import RulesError
from stook_rules.toml_file import TomlFile

Keys = dict[str, object]

_IN_A_FORM = {*SOURCE_KEYS, "default", "split", "clean", "order"}
# These keys fit no other source.
_OF_THE_SOURCE = (*SOURCE_KEYS, "each", "match", "write", "join", "values_only")
_OFF: Keys = {"from": []}


def form_of(keys: Mapping[str, object], is_own: bool) -> FieldRule:
    """Describes a rule, given all its keys: the crosswalk's own and its profile's."""
    origin: Literal["crosswalk", "profile", "off", "none"] = "crosswalk" if is_own else "profile"
    if not keys or keys == _OFF:
        origin = "off" if is_own and keys else "none"
    sources = listed(keys.get("first", keys.get("from")))
    return FieldRule(
        origin,
        sources=list(dict.fromkeys(_names(sources))),
        first="first" in keys,
        value=_texts(keys.get("value")),
        default=_texts(keys.get("default")),
        split=_texts(keys.get("split")),
        clean=_texts(keys.get("clean")),
        order=next(iter(_texts(keys.get("order"))), None),
        simple=keys.keys() <= _IN_A_FORM and all(isinstance(each, str) for each in sources),
        text=rule_text(keys) if keys else "",
    )


def changed(
    file: TomlFile,
    changes: Mapping[str, FieldChange],
    inherited: Mapping[str, Mapping[str, object]],
) -> str:
    """Gives the text with the changes made, and its comments kept.

    `inherited` has the rules of the crosswalk's profile.
    """
    fields = file.load().get("fields", {})
    if not isinstance(fields, dict):
        return file.text  # The review will report it.
    rules = {}
    for name, change in changes.items():
        if name not in FIELDS:
            raise InvalidError(
                f'"{name}" is not one of DPLA\'s fields.{did_you_mean(name, FIELDS)}'
            )
        own = _keys_of(fields[name]) if name in fields else {}
        if (new := _changed_keys(own, inherited.get(name, {}), change)) != own:
            rules[name] = new
    return _with_rules(file, rules) if rules else file.text


def _changed_keys(own: Keys, inherited: Mapping[str, object], change: FieldChange) -> Keys:
    if change.off or change.reset:
        return dict(_OFF) if change.off else {}
    whole = dict(own) if own.keys() & SOURCE_KEYS else {**inherited, **own}
    form = form_of(whole, is_own=True)
    keys = _with_sources(whole, form, change) or dict(own)
    stands_alone = bool(keys.keys() & SOURCE_KEYS)
    order = None if change.order is None else _texts(change.order or None)
    for key, old, new in [
        ("split", form.split, change.split),
        ("clean", form.clean, change.clean),
        ("order", _texts(form.order), order),
        ("default", form.default, change.default),
    ]:
        if new is None or new == old:
            continue
        keys[key] = one_or_list(new)
        if not new and (stands_alone or key not in inherited):
            del keys[key]
    if "date" not in _texts(keys.get("clean", None if stands_alone else inherited.get("clean"))):
        keys.pop("order", None)
    if keys.get("from") == [] and not keys.keys() & {"value", "default"}:
        return dict(_OFF)
    return keys if whole or keys.keys() & {*SOURCE_KEYS, "default"} else {}


def _with_sources(whole: Keys, form: FieldRule, change: FieldChange) -> Keys | None:
    """Gives a rule that stands without the profile, or None if its sources stay as they are."""
    is_anew = change.sources is not None or change.value is not None
    sources = change.sources or [] if is_anew else form.sources
    value = change.value or [] if is_anew else form.value
    first = form.first if change.first is None else change.first
    if (sources, value, first) == (form.sources, form.value, form.first):
        return None
    is_same = sources == form.sources
    places = whole.get("first", whole.get("from")) if is_same else one_or_list(sources)
    keys: Keys = {"first" if first else "from": places} if sources else {}
    keys |= {"value": one_or_list(value)} if value else {}
    dropped = SOURCE_KEYS if is_same else _OF_THE_SOURCE
    return (keys or _OFF) | {key: each for key, each in whole.items() if key not in dropped}


def _with_rules(file: TomlFile, rules: Mapping[str, Keys]) -> str:
    """Sets these fields' rules. An empty rule removes its field."""
    problem = InvalidError(
        "The crosswalk cannot take this change as it is laid out. Edit its text."
    )
    wanted = {name: _keys_of(each) for name, each in file.load().get("fields", {}).items()}
    try:
        document = tomlkit.parse(file.text)
        for name, keys in rules.items():
            _set_rule(document.setdefault("fields", tomlkit.table()), name, keys)
        written = TomlFile(file.name, document.as_string()).load().get("fields", {})
    except (TOMLKitError, RulesError) as error:
        raise problem from error
    # A table that is written in several places can lead tomlkit to put a key in the wrong one.
    wanted = {name: keys for name, keys in {**wanted, **rules}.items() if keys or name not in rules}
    if {name: _keys_of(each) for name, each in written.items()} != wanted:
        raise problem
    return document.as_string()


def _set_rule(fields: MutableMapping[str, object], name: str, keys: Keys) -> None:
    old = fields.get(name)
    if not keys:
        del fields[name]
    elif isinstance(old, MutableMapping) and not isinstance(old, InlineTable):  # [fields.NAME]
        for key, value in keys.items():
            if old.get(key) != value:
                old[key] = tomlkit.value(inline(value))
        for key in old.keys() - keys.keys():
            del old[key]
    else:
        fields[name] = tomlkit.value(rule_text(keys))


def _keys_of(written: object) -> Keys:
    return dict(_OFF if written is False else as_table(written))


def _names(sources: list[object]) -> list[str]:
    """Lists the names and XPaths in `from` or `first`, with those in the rules inside it."""
    names = []
    for each in sources:
        if isinstance(each, dict):
            names += _names(listed(each.get("each", each.get("first", each.get("from")))))
        else:
            names += _texts(each)
    return names


def _texts(value: object) -> list[str]:
    return [each for each in listed(value) if isinstance(each, str)]
