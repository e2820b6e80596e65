"""Works out the sets that a record is published in."""

import hashlib
import re
from collections.abc import Sequence

from stook_fields.words import words
from stook_records import Run

_LONGEST_SPEC = 80
_LONGEST_NAME = 300
_MOST_SETS = 25


def sets_of(run: Run, values: Sequence[str]) -> dict[str, str]:
    """Each set's name by its spec, given the record's values at `set_from`.

    Those sets stand below the source's, and so need not name it too.
    """
    own = run.publishing.set
    above = f"{own}:" if own else ""
    sets = {above + _spec(value): value[:_LONGEST_NAME] for value in values[:_MOST_SETS]}
    if own and not sets:
        return {own: ""}
    return sets


def _spec(value: str) -> str:
    """Values that differ only in case, accents or punctuation get the same one."""
    whole = "-".join(words(value))
    spec = re.sub("[^a-z0-9]+", "-", whole)[:_LONGEST_SPEC].strip("-")
    if spec and spec == whole:
        return spec
    return f"{spec}_{hashlib.blake2b((whole or value).encode(), digest_size=4).hexdigest()}"
