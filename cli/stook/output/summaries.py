"""Prints the summary of a run or of a move, for people to read."""

import textwrap
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from stook.commands import command_line
from stook.output.terminal import minute, say
from stook_client.client import Client
from stook_client.models.harvester.runs import RunStatus
from stook_client.models.indexer.environments import Move
from stook_records.wording import conflicting_rights, count

_SHOWN = 5
_SHOWN_IDS = 3
_LONGEST_REASON = 300


def summarize(client: Client, run: RunStatus, place: Path | str) -> None:
    """`place` is the hub or the deployment, for the commands that the summary suggests."""
    say(f"{run.source}: {run.status}{_duration(run)} (run {run.run})")
    if run.error:
        say(textwrap.indent(run.error, "  "))
    for remark in _remarks(run):
        say(f"  {remark}")
    if run.harvested and run.status != "running":
        say(
            f"  {run.harvested:,} harvested = {run.published:,} published"
            f" + {run.rejected:,} rejected + {run.failed:,} failed"
            f" + {count(run.duplicates, 'duplicate')}"
        )
    if run.deleted:
        say(f"  {count(run.deleted, 'record')} marked as deleted by the source")
    _show_reasons(client, run, place)
    if run.published:
        _show_crosswalks(client, run, place)
    show_notes(run, "  Note")
    if run.promotion:
        moves = client.indexer.history(run.source).in_pages_of(20)
        moved = run.same_as or run.run
        for move in islice((each for each in moves if each.run == moved), 1):
            show_move(move)


def _remarks(run: RunStatus) -> Iterator[str]:
    if run.waiting:
        yield f"Waiting: {run.waiting}"
    if run.limit:
        yield f"This was a trial of the first {run.limit:,} records, and no feed has changed."
    if run.analysis:
        yield "This is an analysis: it can be searched, and reaches no feed."
    if run.since:
        yield f"Asked only for changes since {run.since}; the rest came from the last harvest."
    if run.same_as:
        yield f"Nothing has changed since the run {run.same_as}, whose results stand."


def show_notes(run: RunStatus, label: str) -> None:
    for note in run.notes:
        say(f"{label} by {note.actor}, {minute(note.at)}: {note.text}")


def show_move(move: Move) -> None:
    counts = {"added": move.added, "changed": move.changed, "removed": move.removed}
    if move.moved:
        counts["moved"] = move.moved
    changes = ", ".join(f"{records:,} {kind}" for kind, records in counts.items())
    say(f"{move.source}: {move.status.replace('-', ' ')}: {changes}, {move.unchanged:,} unchanged")
    for kind, records in counts.items():
        if ids := move.examples[kind][:_SHOWN_IDS]:
            say(f"  {kind + ':':<9}{', '.join(ids)}{', …' * (records > len(ids))}")
    if move.objection:
        say(textwrap.indent(move.objection, "  Forced: " if move.forced else "  Held: "))


def _show_reasons(client: Client, run: RunStatus, place: Path | str) -> None:
    if run.rejected or run.failed:
        causes = client.validator.causes(run.run, limit=_SHOWN + 2)
        shown = [each for each in causes if each.fate != "duplicate"][:_SHOWN]
        for cause in shown:
            name = cause.cause
            if sum(each.cause == name for each in shown) > 1:  # One rule may be used at both gates.
                name += f", in {cause.step}"
            reason = textwrap.shorten(cause.example, _LONGEST_REASON, placeholder=" …")
            say(f"  {cause.records:>7,} {cause.fate} ({name}): {reason}")
    if run.warnings:
        for warning in client.harvester.warnings(run.run).first(_SHOWN):
            say(f"  Warning: {': '.join(filter(None, [warning.record, warning.message]))}")
    if run.warnings > _SHOWN:
        report = command_line(place, "report", run.source, "--kind", "warnings")
        say(f"  {count(run.warnings - _SHOWN, 'more warning')}: {report}")


def _show_crosswalks(client: Client, run: RunStatus, place: Path | str) -> None:
    summary = client.transformer.crosswalk_summary(run.run)
    for applied in (each for each in summary.applied if each.incomplete):
        say(
            f"  Warning: {applied.crosswalk} left {count(applied.incomplete, 'record')} without "
            "something that DPLA requires: a title, a link, rights or an institution."
        )
    for each in summary.absent:
        where = f"{each.crosswalk}, line {each.line}" if each.line else each.crosswalk
        say(f'  Warning: {where}: no record has "{each.wanted}", for {each.field}.')
    for conflict in summary.conflicts[:_SHOWN]:
        say(f"  Warning: {conflicting_rights(conflict.value, conflict.records, conflict.example)}")
    if more := summary.conflicts[_SHOWN:]:
        say(f"  Other rights conflict in {count(sum(e.records for e in more), 'record')}.")
    if unknown := [each for each in summary.unrecognised if each.field != "rights_uri"]:
        first, *others = unknown
        counts = [f"{count(first.values, 'value')} of {first.field}"]
        counts += (f"{each.values:,} of {each.field}" for each in others)
        say(f"  Not recognised: {', '.join(counts)}.")
    for prose in (each for each in summary.unrecognised if each.field == "rights_uri"):
        say(f"  Rights kept as words: {count(prose.values, 'value')}.")
    if summary.unrecognised:
        report = command_line(place, "report", run.source, "--kind", "unrecognised")
        say(f"  To list the values: {report}")


def _duration(run: RunStatus) -> str:
    if not run.finished:
        return ""
    took = run.finished - run.started
    return f" after {took.total_seconds():,.1f} s"
