"""Defines a sample of a source's records, and its limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from stook_client.models.harvester.crosswalks import SampleSize
from stook_harvester.harvest.envelopes import as_rules_see
from stook_harvester.readers import Found
from stook_records import Record
from stook_records.limits import MIB
from stook_records.wording import count
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import parse

MOST_RECORDS = 1000
MOST_BYTES = 4 * MIB


@dataclass(frozen=True, slots=True)
class Sample:
    """`records` are in order of id. `sets` has the sets in each one's OAI-PMH header."""

    records: list[Record]
    sets: list[list[str]]
    size: SampleSize
    warnings: list[str]


class Unread(NamedTuple):
    """How many records or files could not be read, and why the first could not."""

    records: int
    first: str


def sample_of(
    found: Sequence[Found],
    keep_header: bool,
    total: int | None,
    origin: Literal["harvest", "source"],
    unread: Unread,
) -> Sample:
    ordered = sorted(found, key=lambda each: each.id)
    warnings = []
    if unread.records:
        lost = count(unread.records, "record")
        warnings.append(f"Not counted: {lost} that could not be read. The first: {unread.first}")
    return Sample(
        [as_rules_see(e.id, e.xml, e.enveloped and not keep_header) for e in ordered],
        [_sets_of(each) for each in ordered],
        SampleSize(len(ordered), total, len(ordered) == total, origin),
        warnings,
    )


def _sets_of(found: Found) -> list[str]:
    specs = parse(found.xml).iterfind(f"{OAI}header/{OAI}setSpec") if found.enveloped else ()
    return [(each.text or "").strip() for each in specs]
