"""In a worker: what an input's rules make of its records, and which of them the filters take."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from stook_client.models.harvester.settings import Filters
from stook_fields.expressions import matches
from stook_fields.mapping import Fields, map_fields
from stook_fields.syntax import parse_query
from stook_index.values import labels_of
from stook_records import Loss, Publication, Record, Run
from stook_rules.field_mappings import fields_of
from stook_rules.steps.trace import Trace, trace
from stook_rules.steps.transform import default_id
from stook_rules.xml.parsing import XmlError, parse


@dataclass(frozen=True, slots=True)
class Choice:
    """`published_id` is a valid record's in the input. `taken` is None if it is left out."""

    published_id: str | None
    taken: Record | None


def choose(folder: Path, run: Run, filters: Filters, records: Sequence[Record]) -> list[Choice]:
    query, choices = parse_query(filters.query), []
    for record, traced in zip(records, trace(folder, run, records), strict=True):
        furthest = Record(record.id, _furthest(traced))
        mapped = fields_of(folder, run.rules, furthest)
        outcome = mapped if isinstance(mapped, Loss) else traced.outcome
        publication = None if isinstance(outcome, Loss) else outcome.publication
        if filters.stage == "harvested":  # The input's mapping is for what it publishes.
            xml, fields = record.xml, map_fields(parse(record.xml))
        else:
            xml, fields = furthest.xml, {} if isinstance(mapped, Loss) else mapped
        is_wanted = filters.validity in ("all", "valid" if publication else "invalid")
        is_taken = is_wanted and matches(query, fields | _labels(run, publication))
        published_id = publication.id if publication else None
        # No two inputs share a default id, so under those every record is kept.
        kept_id = published_id if filters.duplicates == "drop" else None
        taken = Record(kept_id or default_id(run, record.id), xml) if is_taken else None
        choices.append(Choice(published_id, taken))
    return choices


def _furthest(traced: Trace) -> str:
    """The record as published, or else as it last was well-formed."""
    if isinstance(traced.outcome, Record):
        return traced.outcome.xml
    harvested, *later = (stage.xml for stage in traced.stages if stage.xml)
    return next(filter(_is_well_formed, reversed(later)), harvested)


def _is_well_formed(xml: str) -> bool:
    try:
        parse(xml)
    except XmlError:
        return False
    return True


def _labels(run: Run, publication: Publication | None) -> Fields:
    identifiers = [run.identifier_prefix + publication.id] if publication else []
    sets = publication.sets if publication else ()
    return labels_of(identifiers, sets, run.source, run.organization)
