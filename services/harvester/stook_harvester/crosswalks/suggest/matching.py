"""Matches a source's columns to DPLA's fields, by their names and their values."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stook_cleaners.languages import clean_language
from stook_cleaners.types import clean_type
from stook_harvester.crosswalks.source_fields import Column
from stook_harvester.crosswalks.suggest.names import (
    Evidence,
    Guess,
    guesses,
    is_beside_the_point,
    is_private_name,
)
from stook_harvester.crosswalks.suggest.values import (
    address_kind,
    are_flags,
    field_by_values,
    is_date,
    look_private,
    meaningful,
    share,
)
from stook_rules.crosswalk.dpla_fields import FIELDS

# These take the first column that has a value. The others take all their columns.
FIRST_ONLY = {"title", "date", "type", "collection", *(n for n, f in FIELDS.items() if f.single)}

_TESTS = {"date": is_date, "type": clean_type, "language": clean_language}
_TAKE_MORE = ("creator", "contributor", "subject", "place", "rights")
_DOUBTS = {
    Evidence.NEAR_NAME: "its name is nearly a usual one",
    Evidence.PART_OF_NAME: "a part of its name fits",
    Evidence.POSSIBLE_NAME: "its name can mean that",
    Evidence.VALUES: "its values look like it",
}


@dataclass(frozen=True, slots=True)
class Match:
    column: Column
    guess: Guess

    @property
    def doubt(self) -> str | None:
        reason = _DOUBTS.get(self.guess.evidence)
        return reason and f'"{self.column.name}" was taken only because {reason}.'


def is_private(column: Column) -> bool:
    if is_private_name(column.label) or any(map(is_private_name, column.within)):
        return True
    is_usual = any(each.evidence == Evidence.USUAL_NAME for each in guesses(column.label))
    return not is_usual and look_private(meaningful(column.values))


def match_columns(columns: Sequence[Column]) -> dict[str, list[Match]]:
    """Gives each field's columns, the best first. All kinds of rights are under `rights`."""
    matches = [Match(column, guess) for column in columns for guess in _guesses(column)]
    chosen: dict[str, list[Match]] = defaultdict(list)
    taken: set[str] = set()
    for match in sorted(matches, key=lambda each: each.guess):
        field, evidence = match.guess.field, match.guess.evidence
        # DPLA needs a title and a link so much that a column is taken even if it has a use.
        is_free = match.column.name not in taken or (
            field in ("title", "link") and not chosen[field]
        )
        adds = evidence == Evidence.USUAL_NAME or (
            field in _TAKE_MORE and evidence < Evidence.POSSIBLE_NAME
        )
        if is_free and (
            adds or not chosen[field] or (field, evidence) == ("rights", Evidence.VALUES)
        ):
            if field == "title":  # Or each title would be published as a format too.
                for others in chosen.values():
                    others[:] = [each for each in others if each.column is not match.column]
            chosen[field].append(match)
            taken.add(match.column.name)
    return {field: found for field, found in chosen.items() if found}


def _guesses(column: Column) -> Iterator[Guess]:
    """Yields the guess from a column's name that its values bear out, and one from its values."""
    if not (values := meaningful(column.values)) or are_flags(values):
        return
    kinds = Counter(map(address_kind, values))
    named = [each for each in guesses(column.label) if _fits(each, values, kinds)]
    yield from named[:1]
    yield from (each for each in named[1:] if each.evidence == Evidence.POSSIBLE_NAME)
    kind, number = max(((k, n) for k, n in kinds.items() if k), key=lambda e: e[1], default=("", 0))
    # One address for all the items is that of a collection or a logo.
    is_each_items = 2 * len(set(values)) > len(values)
    if kind in FIELDS and kind != "rights" and 3 * number >= len(values) and is_each_items:
        if not named or named[0].field in ("identifier", "relation"):
            yield Guess(Evidence.VALUES, -number, kind)
    elif not (named or is_beside_the_point(column.label)) and (field := field_by_values(values)):
        yield Guess(Evidence.VALUES, -len(column.cells), field)


def _fits(guess: Guess, values: Sequence[str], kinds: Counter[str | None]) -> bool:
    field, most = guess.field, kinds.most_common(1)[0][0]
    if field == "link":
        return bool(kinds["link"] or (kinds["file"] and guess.evidence == Evidence.USUAL_NAME))
    if FIELDS[field].address:
        return bool(kinds[field]) or (most == "link" and guess.evidence == Evidence.USUAL_NAME)
    if most and field not in ("rights", "relation"):
        return False
    return (
        guess.evidence == Evidence.USUAL_NAME
        or field not in _TESTS
        or share(_TESTS[field], values) >= 0.3
    )
