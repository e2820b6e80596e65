"""Rewrites a record's published id with a pattern or a script."""

import re
from collections.abc import Sequence
from pathlib import Path

from stook_records import Publishing, Record
from stook_rules.errors import RecordError
from stook_rules.transforms.python import rewrite_ids


def rewritten(
    folder: Path,
    publishing: Publishing,
    records: Sequence[Record],
    ids: Sequence[str | RecordError],
) -> list[str | RecordError]:
    """Each record's id, after any regular expression and then any script."""
    pattern, replacement = publishing.id_pattern, publishing.id_replacement or ""
    ids = [re.sub(pattern, replacement, e) if pattern and isinstance(e, str) else e for e in ids]
    if not publishing.id_script:
        return ids
    named = [Record(e, r.xml) for e, r in zip(ids, records, strict=True) if isinstance(e, str)]
    results = iter(rewrite_ids(folder, publishing.id_script, named))
    return [next(results) if isinstance(each, str) else each for each in ids]
