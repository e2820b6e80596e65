"""Tries a correction on a sample of a source's records. Runs in a worker."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from stook_records import Record, Run
from stook_rules.crosswalk.replacements import key_of
from stook_rules.steps.trace import trace_to_fields


@dataclass(frozen=True, slots=True)
class Effect:
    """`remains` says that the field still has the value. `also` has other spellings that went."""

    changes_any: bool
    remains: bool
    also: list[str]


def try_correction(
    before: tuple[Path, Run],
    after: tuple[Path, Run],
    field: str,
    value: str,
    records: Sequence[Record],
) -> Effect:
    old, new = (list(trace_to_fields(*rules, records)) for rules in (before, after))
    gone: set[str] = set()
    changes_any = False
    for was, now in zip(old, new, strict=True):
        changes_any |= was.outcome != now.outcome
        for name, values in was.fields.items():
            gone.update(set(values).difference(now.fields.get(name, ())))
    key = key_of(value)
    return Effect(
        changes_any,
        any(value in each.fields.get(field, ()) for each in new),
        sorted(each for each in gone if each != value and key_of(each) == key),
    )
