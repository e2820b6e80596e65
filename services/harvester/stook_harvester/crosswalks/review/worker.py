"""Reviews a crosswalk on a sample. Runs in a worker, because it runs rules and users' patterns."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lxml import etree

from stook_client.models.harvester.crosswalks import AbsentName, CrosswalkReview, ReviewedField
from stook_client.models.transformer import UnrecognisedValue
from stook_harvester.crosswalks.chain import Slot
from stook_harvester.crosswalks.review.rule_forms import form_of
from stook_harvester.crosswalks.review.verdicts import outcomes_of, shown_record, totals
from stook_harvester.crosswalks.sampling.sample import Sample
from stook_harvester.crosswalks.source_fields import crosswalk_inputs, samples_of, source_fields
from stook_records import Record, Run
from stook_records.wording import conflicting_rights, did_you_mean
from stook_rules.bundles.files import read
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.engine import Owner, transform_record
from stook_rules.crosswalk.field_values import FieldValues, Note
from stook_rules.crosswalk.in_place import NotEditableError
from stook_rules.crosswalk.loader import Crosswalk, load_crosswalk
from stook_rules.toml_file import TomlFile

_MOST_UNRECOGNISED = 50


def review_source(folder: Path, run: Run, slot: Slot, sample: Sample) -> CrosswalkReview:
    """Reviews all that needs no crosswalk, for one that has a mistake."""
    return _begun(crosswalk_inputs(folder, run, slot.before, sample.records), sample)


def review_crosswalk(
    folder: Path, run: Run, slot: Slot, record: str | None, sample: Sample
) -> CrosswalkReview:
    inputs = crosswalk_inputs(folder, run, slot.before, sample.records)
    crosswalk, review = load_crosswalk(folder, slot.path), _begun(inputs, sample)
    own = TomlFile.of(slot.path, read(folder, slot.path)).load()
    results = {}
    for each in inputs:
        with suppress(etree.XPathError, NotEditableError):  # Its loss is among the reasons.
            results[each.id] = transform_record(crosswalk, each, Owner.of(run))[1]
    noted: dict[Note, list[str]] = defaultdict(list)
    for record_id, result in results.items():
        for note in dict.fromkeys(result.notes):
            noted[note].append(record_id)
    outcomes, names = (
        outcomes_of(folder, run, sample.records),
        [e.name for e in review.source_fields],
    )
    review.profile = own.get("profile")
    review.accepted = sum(not each.problems for each in outcomes)
    review.reasons = totals(outcomes)
    review.record = shown_record(outcomes, record)
    review.fields = [
        _field(name, crosswalk, name in own.get("fields", ()), list(results.values()))
        for name in FIELDS
    ]
    review.unrecognised = _unrecognised(noted)
    review.warnings = [*review.warnings, *_conflicts(noted)]
    review.absent = [
        AbsentName(e.file, e.line, e.field, e.value, did_you_mean(e.value, names).strip())
        for e, ids in noted.items()
        if e.kind == "absent" and len(ids) == len(results)
    ]
    return review


def _begun(inputs: Sequence[Record], sample: Sample) -> CrosswalkReview:
    fields = source_fields(inputs)
    return CrosswalkReview(
        text="", sample=sample.size, source_fields=fields, warnings=sample.warnings
    )


def _field(
    name: str, crosswalk: Crosswalk, is_own: bool, results: Sequence[FieldValues]
) -> ReviewedField:
    cells = [values for each in results if (values := each.values.get(name))]
    return ReviewedField(
        name,
        FIELDS[name].label,
        FIELDS[name].required or name in ("rights", "rights_uri"),
        form_of(crosswalk.written.get(name, {}), is_own),
        len(cells),
        len(cells) / max(len(results), 1),
        samples_of(value for cell in cells for value in cell),
    )


def _unrecognised(noted: dict[Note, list[str]]) -> list[UnrecognisedValue]:
    by_field = defaultdict(list)
    for note, ids in sorted(noted.items(), key=lambda each: -len(each[1])):
        if note.kind == "unrecognised":
            value = UnrecognisedValue(note.field, note.value, len(ids), ids[0], note.file)
            by_field[note.field].append(value)
    return [each for name in FIELDS for each in by_field[name][:_MOST_UNRECOGNISED]]


def _conflicts(noted: dict[Note, list[str]]) -> list[str]:
    return [
        conflicting_rights(note.value, len(ids), ids[0])
        for note, ids in noted.items()
        if note.kind == "conflict"
    ]
