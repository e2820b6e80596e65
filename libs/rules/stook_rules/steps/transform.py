"""Takes records through a source's chain of transforms, and gives them ids, sets and a format."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import Field

from stook_records import Loss, Publication, Record, Run
from stook_records.limits import excess
from stook_records.oai import as_uri
from stook_rules.crosswalk.engine import Owner
from stook_rules.crosswalk.field_values import Note
from stook_rules.errors import RecordError
from stook_rules.saxon.xpath import compile_id_path
from stook_rules.steps.ids import rewritten
from stook_rules.steps.sets import sets_of
from stook_rules.transforms import apply_with_notes
from stook_rules.xml.formats import Root, format_of
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parse_cache import ParseCache
from stook_rules.xml.parsing import XmlError, oai_metadata, serialize
from stook_rules.xml.parsing import parse as parse_xml
from stook_rules.xml.positions import Parse, Positions


@dataclass(frozen=True)
class PartlyTransformed:
    """A record that was lost after a transform had given output. `reached` is the last such XML."""

    loss: Loss
    reached: str


@dataclass(frozen=True)
class NotedRecord:
    """A transformed record, with what its crosswalks noticed in it."""

    record: Record
    notes: list[Note]


# Reading a stored result is three times as fast if the first kind that fits is taken.
Transformed: TypeAlias = Annotated[
    Record | Loss | PartlyTransformed | NotedRecord, Field(union_mode="left_to_right")
]


def transform(
    folder: Path, run: Run, records: Sequence[Record], cache: ParseCache | None = None
) -> list[Transformed]:
    """Gives what becomes of each record, in order."""
    outcomes: list[Record | Loss] = list(records)
    chain = []
    notes: list[list[Note]] = [[] for _ in records]
    for path in run.rules.transform:
        outcomes, noted = apply_link(folder, run, path, outcomes)
        chain.append(outcomes)
        for own, new in zip(notes, noted, strict=True):
            own += new
    results: list[Transformed] = []
    published = publish(folder, run, outcomes, cache)
    for outcome, own, *outputs in zip(published, notes, *chain, strict=True):
        if isinstance(outcome, Loss):
            results.append(_as_far_as_it_got(outcome, outputs))
        else:
            results.append(NotedRecord(outcome, own) if own else outcome)
    return results


def _as_far_as_it_got(loss: Loss, outputs: Sequence[Record | Loss]) -> Loss | PartlyTransformed:
    for output in reversed(outputs):
        if isinstance(output, Record):
            with suppress(XmlError):
                parse_xml(output.xml)
                return PartlyTransformed(loss, output.xml)
    return loss


def apply_link(
    folder: Path, run: Run, path: str, outcomes: Sequence[Record | Loss]
) -> tuple[list[Record | Loss], list[Sequence[Note]]]:
    """Applies one transform of the chain to the records that are not lost yet."""
    records = [each for each in outcomes if isinstance(each, Record)]
    results = iter(apply_with_notes(folder, path, records, run.rules.parameters, Owner.of(run)))
    after: list[Record | Loss] = []
    notes = []
    for each in outcomes:
        output, noted = (None, ()) if isinstance(each, Loss) else next(results)
        after.append(each if isinstance(each, Loss) else _outcome(each.id, output, path))
        notes.append(noted)
    return after, notes


def publish(
    folder: Path, run: Run, outcomes: Sequence[Record | Loss], cache: ParseCache | None = None
) -> list[Record | Loss]:
    """Give the records that are not lost their ids, sets and format."""
    records = [each for each in outcomes if isinstance(each, Record)]
    cache = cache or ParseCache()
    ids = _published_ids(folder, run, records, cache.parse)
    found = zip(ids, _set_values(run, records), strict=True)
    return [e if isinstance(e, Loss) else _publish(e, *next(found), run, cache) for e in outcomes]


def default_id(run: Run, harvested_id: str) -> str:
    return as_uri(f"{run.original_name}:{harvested_id}")


def _outcome(record_id: str, output: str | RecordError | None, path: str) -> Record | Loss:
    if output is None:
        return Loss(record_id, "rejected", "transform", "no-output", f"{path} gave no output.")
    if isinstance(output, RecordError):
        return _failed(record_id, "stylesheet-error", output.reason)
    return Record(record_id, output)


def _published_ids(
    folder: Path, run: Run, records: Sequence[Record], parse: Parse
) -> Sequence[str | RecordError]:
    publishing = run.publishing
    if publishing.id is not None:
        found = _evaluate(publishing.id, run, records, parse)
        return rewritten(folder, publishing, records, found)
    if publishing.id_pattern or publishing.id_script:
        return rewritten(folder, publishing, records, [record.id for record in records])
    return [default_id(run, record.id) for record in records]


def _set_values(run: Run, records: Sequence[Record]) -> Sequence[str | RecordError]:
    """For each record, a line for each value."""
    if not (xpath := run.publishing.set_from):
        return [""] * len(records)
    lines = f"string-join(({xpath}) ! normalize-space()[.], codepoints-to-string(10))"
    return _evaluate(lines, run, records)


def _evaluate(
    xpath: str, run: Run, records: Sequence[Record], parse: Parse = Positions
) -> Sequence[str | RecordError]:
    shared = {"source": run.original_name, "set": run.publishing.set or ""}
    return compile_id_path(xpath).evaluate(
        [record.xml for record in records],
        [shared | {"harvested_id": r.id} for r in records],
        parse,
    )


def _publish(
    record: Record,
    found_id: str | RecordError,
    set_values: str | RecordError,
    run: Run,
    cache: ParseCache,
) -> Record | Loss:
    if isinstance(found_id, RecordError):
        return _failed(record.id, "id-error", found_id.reason)
    if isinstance(set_values, RecordError):
        return _failed(record.id, "set-error", set_values.reason)
    published_id = " ".join(found_id.split())
    if reason := excess(published_id, record.xml):
        return _failed(record.id, "too-large", reason)
    try:
        root = cache.root(record.xml)
    except XmlError as error:
        return _failed(record.id, "stylesheet-error", f"The output is not well-formed: {error}")
    xml = record.xml
    # With keep_header, a record may get here still in its envelope. The feed has its own.
    if root.tag == f"{OAI}record" and (metadata := oai_metadata(parse_xml(xml))) is not None:
        root, xml = Root.of(metadata), serialize(metadata)
    sets = sets_of(run, set_values.splitlines())
    names = {spec: name for spec, name in sets.items() if name}
    own_format = format_of(root, run.publishing.metadata_prefix)
    return Record(record.id, xml, Publication(published_id, tuple(sorted(sets)), own_format, names))


def _failed(record_id: str, cause: str, reason: str) -> Loss:
    return Loss(record_id, "failed", "transform", cause, reason)
