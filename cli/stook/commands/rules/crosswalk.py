"""Defines `stook crosswalk`, which suggests and saves a source's crosswalk."""

from pathlib import Path
from typing import Annotated

import typer
from pydantic import BaseModel

from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption, command_line
from stook.output.terminal import complain, emit, say
from stook.wiring.connect import connect
from stook_client.models.harvester.crosswalks import (
    CrosswalkReview,
    SampleSize,
    SourceCrosswalk,
    Suggestion,
)
from stook_records.errors import InvalidError
from stook_records.wording import count, field_list

_SHOWN_VALUES = 3


class _Existing(BaseModel):
    """How the crosswalk fares that the source had before the command."""

    path: str
    review: CrosswalkReview


class _Result(Suggestion):
    saved: str | None
    existing: _Existing | None


def crosswalk(
    source: SourceArgument,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="Build on this profile, such as contentdm.")
    ] = None,
    rights: Annotated[
        str | None,
        typer.Option(metavar="URI-OR-NAME", help="A rights statement for records that have none."),
    ] = None,
    save: Annotated[
        bool, typer.Option("--save", help="Save it, and name it in the source.")
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="With --save, give up the source's present transform.")
    ] = False,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Suggest a crosswalk from a source's records, and say what DPLA would make of the result.

    Example: stook crosswalk postcards --rights "No Copyright - United States" --save
    """
    if replace and not save:
        raise InvalidError("--replace goes with --save. Give both, or neither.")
    with connect(url or hub) as client:
        crosswalks = client.harvester.crosswalks
        file, existing = crosswalks.saved(source), None
        found = crosswalks.suggest(source, profile=profile, rights=rights)
        if file.path and file.text and file.text != found.review.text:
            existing = _Existing(path=file.path, review=crosswalks.review(source))
        if save:
            file = crosswalks.save(source, found.review.text, replace=replace)
    if json:
        emit(_Result(**dict(found), saved=file.path if save else None, existing=existing))
        return
    say(found.review.text.rstrip("\n"))
    _describe(found)
    if existing:
        complain(
            f"\n{'Before, with' if save else 'With'} {existing.path}: {_fate(existing.review)}"
        )
    options = [
        *(["--profile", profile] if profile else []),
        *(["--rights", rights] if rights else []),
    ]
    complain(
        f"\n{_after_saving(file, url or hub) if save else _to_save(file, url or hub, options)}"
    )


def _describe(found: Suggestion) -> None:
    """Writes to standard error, so that standard output is only the crosswalk."""
    review = found.review
    complain(f"\nProfile: {found.profile}. {found.why}")
    for doubt in found.unsure:
        complain(f"Unsure of {doubt.field}: {doubt.message}")
    for start, private in {"Not used": False, "Not used, because they look private": True}.items():
        if names := [each.name for each in found.unused if each.private == private]:
            complain(f"{start}: {field_list(names)}")
    for field in dict.fromkeys(each.field for each in review.unrecognised):
        values = [each for each in review.unrecognised if each.field == field]
        start = "Rights kept as words" if field == "rights_uri" else f"Not recognised in {field}"
        shown = ", ".join(f'"{_short(e.value)}" ({e.records:,})' for e in values[:_SHOWN_VALUES])
        complain(f"{start}: {shown}{', and more' if values[_SHOWN_VALUES:] else ''}")
    for warning in review.warnings:
        complain(f"Warning: {warning}")
    complain(f"\n{_fate(review)}")
    for reason in review.reasons:
        if reason.severity == "error":
            complain(f"  {reason.message} ({count(reason.records, 'record')})\n    {reason.advice}")
            if reason.reason == "no-rights":
                complain("    Or give that statement to this command, with --rights.")


def _fate(review: CrosswalkReview) -> str:
    if mistake := review.mistake:
        line = f", line {mistake.line}" if mistake.line else ""
        return f"No record can be mapped. {mistake.file}{line}: {mistake.message}"
    return f"DPLA would accept {review.accepted:,} of {_looked_at(review.sample)}."


def _looked_at(sample: SampleSize) -> str:
    where = " in the last harvest" if sample.origin == "harvest" else ""
    records = count(sample.records, "record")
    if sample.whole:
        return f"the {records}{where}"
    if sample.total is None:
        return f"a sample of {records} from a source that was not read to its end"
    return f"a sample of {records}, out of {sample.total:,}{where}"


def _to_save(file: SourceCrosswalk, place: Path | str, options: list[str]) -> str:
    if file.cannot_save:
        return file.cannot_save
    lost = file.path or file.replaces
    flags = ["--save", "--replace"] if lost else ["--save"]
    command = command_line(place, "crosswalk", file.source, *options, *flags)
    return f"To use this crosswalk{' instead' if lost else ''}: {command}"


def _after_saving(file: SourceCrosswalk, place: Path | str) -> str:
    busy = " The run that is under way keeps the rules it began with." if file.running else ""
    run, check = (command_line(place, each, file.source) for each in ("run", "preflight"))
    return f"The crosswalk is saved as {file.path}.{busy}\nNext: {run}\nThen: {check}"


def _short(value: str) -> str:
    line = " ".join(value.split())
    return line if len(line) <= 40 else f"{line[:40]}…"
