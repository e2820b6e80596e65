"""Gathers named values into fields, and copies, renames, drops, joins and splits them."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal

from stook_fields.mapping import Fields
from stook_fields.xml2kvp.options import Options


def gather(options: Options, named: Iterable[tuple[str, str]]) -> Fields:
    fields: Fields = {}
    seen: set[tuple[str, str]] = set()
    repeats: Counter[str] = Counter()
    for own_name, value in named:
        for name in _destinations(options, own_name, value):
            if name in fields and options.repeating_element_suffix_count:
                repeats[name] += 1
                fields.setdefault(f"{name}{options.node_delim}#{repeats[name]}", []).append(value)
            elif not options.skip_repeating_values or (name, value) not in seen:
                seen.add((name, value))
                fields.setdefault(name, []).append(value)
    for name, literal in options.add_literals.items():
        values = literal if isinstance(literal, list) else [literal]
        fields[name] = [each if isinstance(each, str) else json.dumps(each) for each in values]
    return {name: _rejoined(options, name, values) for name, values in fields.items()}


def _destinations(options: Options, name: str, value: str) -> list[str]:
    """The fields that a value goes to.

    Every option looks at the value's own name, never at a copy's. A target of false makes no copy.
    """
    by_name = [options.copy_to[name]] if name in options.copy_to else []
    for pattern, target in options.copy_to_regex.items():
        if target is False:
            by_name += [target] if re.match(pattern, name) else []
        elif (renamed := re.sub(pattern, target, name)) != name:
            by_name.append(renamed)
    by_value: list[str | Literal[False]] = [
        to for pattern, to in options.copy_value_to_regex.items() if re.match(pattern, value)
    ]
    moved = (by_name and options.remove_copied_key) or (by_value and options.remove_copied_value)
    copies = [each for each in by_name + by_value if each is not False]
    return copies if moved else [name, *copies]


def _rejoined(options: Options, name: str, values: list[str]) -> list[str]:
    joint = options.concat_values_on_all_fields or options.concat_values_on_fields.get(name)
    if joint is not None:
        values = [joint.join(values)]
    cut = options.split_values_on_all_fields or options.split_values_on_fields.get(name)
    # Combine leaves a field alone if it has several values already.
    return values[0].split(cut) if cut and len(values) == 1 else values
