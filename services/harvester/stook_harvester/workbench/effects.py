"""Runs two sets of rules on the same records, and compares the results. Runs in a worker."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from stook_fields.mapping import map_fields
from stook_fields.words import words
from stook_records import Loss, Record, Run
from stook_rules.steps.trace import outcomes_of
from stook_rules.transforms import apply_transform
from stook_rules.xml.diff import Difference, differences
from stook_rules.xml.parsing import XmlError, parse


@dataclass(frozen=True, slots=True)
class Version:
    folder: Path
    run: Run


@dataclass(frozen=True, slots=True)
class Effect:
    """`before` and `after` are a published id or a loss.

    `unused` and `lost` have, for each of the source's fields, the values that are not in the output
    and those that are not back after a round trip. `lost` is None if the trip failed.
    """

    record: str
    before: str | Loss
    after: str | Loss
    differences: Sequence[Difference] = ()
    values: dict[str, int] = field(default_factory=dict)
    unused: dict[str, list[str]] = field(default_factory=dict)
    lost: dict[str, list[str]] | None = field(default_factory=dict)


def effects_of(
    old: Version,
    new: Version,
    reverse: tuple[Path, str] | None,
    pairs: Sequence[tuple[Record, Record]],
) -> list[Effect]:
    """Each pair is one stored record, as the old rules and as the new see it."""
    befores = outcomes_of(old.folder, old.run, [each for each, _ in pairs])
    afters = outcomes_of(new.folder, new.run, [each for _, each in pairs])
    kept = [each for each in afters if isinstance(each, Record)]
    returns = apply_transform(*reverse, kept, new.run.rules.parameters) if reverse else []
    returned = dict(zip((each.id for each in kept), returns, strict=False))
    effects = []
    for (_, record), before, after in zip(pairs, befores, afters, strict=True):
        if isinstance(after, Loss):
            effects.append(Effect(record.id, _end(before, old.run), after))
            continue
        fields = map_fields(parse(record.xml))
        effects.append(
            Effect(
                record.id,
                _end(before, old.run),
                _end(after, new.run),
                [] if isinstance(before, Loss) else _differences(before, after),
                {name: len(values) for name, values in fields.items()},
                _unused(fields, after.xml),
                _lost(fields, returned[record.id]) if reverse else {},
            )
        )
    return effects


def _end(outcome: Record | Loss, run: Run) -> str | Loss:
    if isinstance(outcome, Loss):
        return outcome
    return run.identifier_prefix + outcome.publication.id if outcome.publication else ""


def _differences(before: Record, after: Record) -> list[Difference]:
    found = differences(before.xml, after.xml)
    if (old := before.publication) and (new := after.publication):
        formats = [[each.format.prefix] if each.format else [] for each in (old, new)]
        labels = {"@set": (old.sets, new.sets), "@format": formats}
        found += (Difference(k, "changed", [*a], [*b]) for k, (a, b) in labels.items() if a != b)
    return found


def _unused(fields: dict[str, list[str]], output: str) -> dict[str, list[str]]:
    """A value is used if any part of it between semicolons or bars is there, word for word."""
    root = parse(output)
    texts = [*root.itertext(), *(value for each in root.iter("*") for value in each.values())]
    served = f" {' '.join(words(' '.join(texts)))} "

    def is_used(value: str) -> bool:
        parts = (" ".join(words(part)) for part in value.replace("|", ";").split(";"))
        return any(part and f" {part} " in served for part in parts)

    unused = {name: [v for v in values if not is_used(v)] for name, values in fields.items()}
    return {name: values for name, values in unused.items() if values}


def _lost(fields: dict[str, list[str]], returned: object) -> dict[str, list[str]] | None:
    try:
        back = map_fields(parse(returned)) if isinstance(returned, str) else None
    except XmlError:
        return None
    if back is None:
        return None
    lost = {
        name: [v for v in values if v not in back.get(name, ())] for name, values in fields.items()
    }
    return {name: values for name, values in lost.items() if values}
