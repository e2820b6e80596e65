"""Loads a run's mapping, and gives each record its fields."""

from functools import lru_cache
from pathlib import Path

from stook_fields.mapping import Fields
from stook_fields.xml2kvp import MappingError, Options, map_with, read_options
from stook_records import Loss, Record, Rules
from stook_records.errors import InvalidError
from stook_rules.bundles.files import read
from stook_rules.errors import Place, RulesError
from stook_rules.xml.parse_cache import ParseCache


@lru_cache(maxsize=32)
def load_mapping(folder: Path, path: str) -> Options:
    document = read(folder, path)
    try:
        return read_options(document)
    except InvalidError as error:
        raise RulesError(str(error), Place(path)) from error


def fields_of(
    folder: Path, rules: Rules, record: Record, cache: ParseCache | None = None
) -> Fields | Loss:
    """Call this only in a worker, since a mapping's regular expressions may never finish."""
    if rules.mapping is None:
        return (cache or ParseCache()).fields(record.xml)
    try:
        return map_with(load_mapping(folder, rules.mapping), record.xml)
    except MappingError as error:
        return Loss(record.id, "failed", "index", "mapping-error", f"{rules.mapping}: {error}")
