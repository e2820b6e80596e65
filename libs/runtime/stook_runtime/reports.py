"""Reports on a source's runs, joined from the services' lists, for commands and pages alike."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, dropwhile, groupby, islice
from typing import Literal

from stook_client.http import Api, Json
from stook_records.errors import InvalidError, NotFoundError
from stook_records.wording import did_you_mean
from stook_runtime.chunks import chunks

Kind = Literal["rejected", "findings", "fixes", "fields", "warnings", "trend"]

# Each kind's list, the services that have it, and its columns.
_LISTS: dict[Kind, tuple[str, list[str], str]] = {
    "rejected": ("losses", ["validator", "indexer"], "id fate step cause reason"),
    "findings": (
        "findings",
        ["validator"],
        "id gate file rule diagnostic severity message location line",
    ),
    "fixes": ("fixes", ["validator"], "id gate fix reasons changes"),
    "fields": ("fields", ["validator"], "gate field records missing values"),
    "warnings": ("warnings", ["harvester"], "record message"),
}
_RULE = ("gate", "file", "rule", "severity")
_OF_RUN = ("run", "started", "status", "harvested")
_FILTERS = {"harvest_filter": "harvest", "transform_filter": "transform"}
_RECORDS_A_REQUEST = 20


@dataclass(frozen=True, slots=True)
class Report:
    """`rows` asks the services as it is read. `note` is for whoever asked for the report."""

    run: str
    columns: list[str]
    rows: Iterator[Json]
    note: str | None


def make_report(
    api: Api, source: str, kind: Kind, run: str | None = None, fields: Sequence[str] = ()
) -> Report:
    """On a run, or else on the last that has something to report. Any refusal comes at once."""
    if fields and kind not in ("rejected", "findings"):
        raise InvalidError("Fields can stand beside rejected records and findings only.")
    run, note = _choose_run(api, source, kind, run)
    if kind == "trend":
        columns = [*_RULE, *_OF_RUN, "findings", "records", "change"]
        rows = _trend(api, source, run)
    else:
        name, services, names = _LISTS[kind]
        columns = names.split()
        rows = chain(*(api.each(each, "runs", run, name) for each in services))
    if fields:
        _check_fields(api, run, fields)
        headings = {f"{each} (field)" if each in columns else each: each for each in fields}
        columns += headings
        rows = _with_fields(api, source, run, rows, headings)
    return Report(run, columns, chain(list(islice(rows, 1)), rows), note)


def _choose_run(api: Api, source: str, kind: Kind, wanted: str | None) -> tuple[str, str | None]:
    for later, run in enumerate(api.each("harvester", "runs", source=source, limit=20)):
        usable = run["status"] != "running" and (run["harvested"] or kind == "warnings")
        if run["run"] == wanted or (usable and not wanted):
            if run["expired"] and kind not in ("warnings", "trend"):
                raise NotFoundError(
                    f"The run {run['run']} is too old: its reports have been dropped."
                )
            note = f"This is the run {run['run']}; later ones have nothing to report."
            return run["run"], note if later and not wanted else None
    api.get("harvester", "sources", source)  # An unknown name is the likelier mistake.
    if wanted:
        raise NotFoundError(f'{source} has no run "{wanted}". See: stook status {source}')
    raise NotFoundError(f"{source} has no run to report on. Run it first: stook run {source}")


def _trend(api: Api, source: str, last: str) -> Iterator[Json]:
    """A row for each rule and run, with a zero where the rule found nothing."""
    runs = dropwhile(lambda run: run["run"] != last, api.each("harvester", "runs", source=source))
    whole = [
        run
        for run in runs
        if run["status"] in ("done", "failed") and run["harvested"] and not run["limit"]
    ]
    counts = {
        (tuple(each[key] for key in _RULE), run["run"]): (each["findings"], each["records"])
        for run in whole
        for each in api.get("validator", "runs", run["run"], "rules")
    }
    for rule in sorted({rule for rule, _ in counts}):
        before = None
        for run in reversed(whole):
            findings, records = counts.get((rule, run["run"]), (0, 0))
            yield {
                **dict(zip(_RULE, rule, strict=True)),
                **{key: run[key] for key in _OF_RUN},
                "findings": findings,
                "records": records,
                "change": None if before is None else findings - before,
            }
            before = findings


def _check_fields(api: Api, run: str, fields: Sequence[str]) -> None:
    known = {each["field"] for each in api.each("validator", "runs", run, "fields")}
    for name in fields:
        if name not in known:
            advice = did_you_mean(name, known)
            raise InvalidError(f'No record of the run {run} has a field "{name}".{advice}')


def _with_fields(
    api: Api, source: str, run: str, rows: Iterator[Json], headings: dict[str, str]
) -> Iterator[Json]:
    from stook_fields.mapping import map_fields  # Here, so that `stook --help` loads no lxml.
    from stook_rules.xml.parsing import parse

    # A finding has a gate, and a loss has a step.
    for (gate, step), alike in groupby(rows, lambda row: (row.get("gate"), row.get("step", ""))):
        for chunk in chunks(alike, _RECORDS_A_REQUEST):
            ids = list({row["id"] for row in chunk})
            if seen_at := gate or _FILTERS.get(step):
                records = api.get("validator", "runs", run, "checked", gate=seen_at, record=ids)
            else:
                records = _lost_between_gates(api, source, run, step, ids)
            fields = {each["id"]: map_fields(parse(each["xml"])) for each in records}
            for row in chunk:
                own = fields.get(row["id"], {})
                yield row | {heading: own.get(name, []) for heading, name in headings.items()}


def _lost_between_gates(
    api: Api, source: str, run: str, step: str, ids: Sequence[str]
) -> Iterator[Json]:
    """What went into the transform or the index. What the harvest lost was never stored."""
    paths = {
        "transform": ("harvester", "sources", source, "record"),
        "index": ("transformer", "runs", run, "output"),
    }
    for each in ids if step in paths else ():
        with suppress(NotFoundError):  # A later harvest may have dropped it.
            yield api.get(*paths[step], record=each)
