"""Applies the stylesheets of `[rules.formats]` to transformed records."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from stook_records import ExtraFormats, Loss, Record, Run
from stook_records.limits import excess
from stook_rules.crosswalk.engine import Owner
from stook_rules.errors import RecordError
from stook_rules.transforms import apply_transform
from stook_rules.xml.formats import Root, format_of
from stook_rules.xml.parsing import XmlError, parse
from stook_rules.xslt.stylesheet import Output


def make_extra_formats(folder: Path, run: Run, records: Sequence[Record]) -> list[ExtraFormats]:
    """A record that is in a format already is not given to that format's stylesheet."""
    outputs: list[dict[str, Output]] = [{} for _ in records]
    for prefix, path in run.rules.formats.items():
        lacking = [n for n, record in enumerate(records) if _own_prefix(record) != prefix]
        made = apply_transform(
            folder, path, [records[n] for n in lacking], run.rules.parameters, Owner.of(run)
        )
        for number, output in zip(lacking, made, strict=True):
            outputs[number][prefix] = output
    return [_checked(*each) for each in zip(records, outputs, strict=True)]


def _own_prefix(record: Record) -> str | None:
    own = record.publication and record.publication.format
    return own.prefix if own else None


def _checked(record: Record, outputs: Mapping[str, Output]) -> ExtraFormats:
    documents, formats = {}, []
    for prefix, output in outputs.items():
        if isinstance(output, RecordError):
            return _failed(record, prefix, output.reason)
        if output and (reason := excess("", output)):
            return _failed(record, prefix, reason)
        try:
            if output and (made := format_of(Root.of(parse(output)), prefix)):
                documents[prefix] = output
                formats.append(replace(made, prefix=prefix))
        except XmlError as error:
            return _failed(record, prefix, f"The output is not well-formed: {error}")
    return ExtraFormats(tuple(formats), documents)


def _failed(record: Record, prefix: str, reason: str) -> ExtraFormats:
    loss = Loss(record.id, "failed", "index", "format-error", f"As {prefix}: {reason}")
    return ExtraFormats(failure=loss)
