"""Makes a report on a run, as rows for a spreadsheet."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Literal, TypeAlias

from stook_client.as_json import as_json
from stook_client.client import Client
from stook_client.models.harvester.runs import RunStatus, RunWarning
from stook_client.models.validator import FieldCount, RecordFinding, RecordRepair
from stook_client.reports.choose_run import has_records, newest_run
from stook_client.reports.losses import loss_lists
from stook_client.reports.record_fields import check_field_names, with_fields
from stook_client.reports.trend import TrendRow, trend_rows
from stook_records import Loss
from stook_records.errors import InvalidError, NotFoundError

ReportKind = Literal["rejected", "findings", "fixes", "fields", "warnings", "trend", "unrecognised"]


@dataclass(frozen=True, slots=True)
class UnrecognisedRow:
    """With its replacements filled in, this report is a crosswalk's table of replacements."""

    field: str
    value: str
    replacement: str
    records: int
    example: str


_Row: TypeAlias = (
    UnrecognisedRow | Loss | RecordFinding | RecordRepair | FieldCount | RunWarning | TrendRow
)

_LEADING_COLUMNS = ("id", "gate")
_NOT_A_COLUMN = "original"  # A whole record's XML, which only JSON Lines has room for.


@dataclass(frozen=True, slots=True)
class Report:
    """`rows` asks the services as it is read. `note` is a remark for the reader."""

    run: str
    columns: list[str]
    rows: Iterator[dict[str, object]]
    note: str | None


def make_report(
    client: Client,
    source: str,
    kind: ReportKind,
    run: str | None = None,
    fields: Sequence[str] = (),
) -> Report:
    """Reports on a run, or else on the last that has something to report.

    `fields` adds a column for each of those fields of the records. Any refusal is raised here,
    before the caller has begun to write rows.
    """
    if fields and kind not in ("rejected", "findings"):
        raise InvalidError("Fields can stand beside rejected records and findings only.")
    run, note = _choose_run(client, source, kind, run)
    model, listed = _list_rows(client, source, kind, run)
    columns = _columns_of(model)
    rows: Iterator[dict[str, object]] = map(as_json, listed)
    if fields:
        check_field_names(client, run, fields)
        headings = {f"{each} (field)" if each in columns else each: each for each in fields}
        columns += headings
        of_records = (each for each in listed if isinstance(each, Loss | RecordFinding))
        rows = (
            as_json(row) | {heading: values.get(name, []) for heading, name in headings.items()}
            for row, values in with_fields(client, source, run, of_records)
        )
    return Report(run, columns, chain(list(islice(rows, 1)), rows), note)


def _choose_run(
    client: Client, source: str, kind: ReportKind, wanted: str | None
) -> tuple[str, str | None]:
    def matches(run: RunStatus) -> bool:
        if wanted:
            return run.run == wanted
        return run.status != "running" if kind == "warnings" else has_records(run)

    run, has_later = newest_run(client, source, matches)
    if not run and wanted:
        raise NotFoundError(f'{source} has no run "{wanted}". See: stook status {source}')
    if not run:
        raise NotFoundError(f"{source} has no run to report on. Run it first: stook run {source}")
    if run.expired and kind not in ("warnings", "trend"):
        raise NotFoundError(f"The run {run.run} is too old: its reports have been dropped.")
    note = f"This is the run {run.run}; later ones have nothing to report."
    return run.run, note if has_later and not wanted else None


def _list_rows(
    client: Client, source: str, kind: ReportKind, run: str
) -> tuple[type[_Row], Iterable[_Row]]:
    match kind:
        case "rejected":
            return Loss, chain(*loss_lists(client, run))
        case "findings":
            return RecordFinding, client.validator.findings(run)
        case "fixes":
            return RecordRepair, client.validator.fixes(run)
        case "fields":
            return FieldCount, client.validator.field_counts(run)
        case "warnings":
            return RunWarning, client.harvester.warnings(run)
        case "unrecognised":
            values = client.transformer.unrecognised(run)
            return UnrecognisedRow, (
                UnrecognisedRow(e.field, e.value, "", e.records, e.example) for e in values
            )
        case "trend":
            return TrendRow, trend_rows(client, source, run)


def _columns_of(model: type[_Row]) -> list[str]:
    names = [each.name for each in dataclasses.fields(model) if each.name != _NOT_A_COLUMN]
    leading = [name for name in _LEADING_COLUMNS if name in names]
    return [*leading, *(name for name in names if name not in leading)]
