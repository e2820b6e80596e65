"""Runs an export: selects the records, writes them in a format, and delivers the file."""

import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import IO

from stook_client.models.indexer.exports import Export, ExportRequest
from stook_client.models.indexer.search import Search, Selection
from stook_index import Index
from stook_indexer.exports.archives import write_archive
from stook_indexer.exports.parquet import require_pyarrow, write_parquet
from stook_indexer.exports.requests import check_request
from stook_indexer.exports.spreadsheets import LABELS, rows_of, write_table
from stook_indexer.exports.xml_files import ExportedRecord, write_records, xml_files
from stook_indexer.search.scopes import Extent, Scopes
from stook_indexer.search.search import expression_of, search
from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean
from stook_runtime.files.s3 import Bucket, split_address
from stook_runtime.files.spreadsheets import write_sheet
from stook_runtime.tasks.queue import Job


@dataclass(frozen=True, slots=True)
class ExportPlan:
    """Generations never change, so a promotion during the export has no effect on it."""

    request: ExportRequest
    extent: Extent
    summary: Export


class Exporter:
    def __init__(self, index: Index, scopes: Scopes) -> None:
        self._index = index
        self._scopes = scopes

    def plan(self, request: ExportRequest) -> ExportPlan:
        """Raises for whatever is wrong with a request, before any work is done."""
        check_request(request)
        extent = self._scopes.extent(request)
        for name in request.fields:
            if name not in extent.coverage.records:
                advice = did_you_mean(name, extent.coverage.records)
                raise InvalidError(f'No record here has a field "{name}".{advice}')
        if request.format == "parquet":
            require_pyarrow()
        selection = request.model_dump(include=set(Selection.model_fields))
        found = search(self._index, extent, Search(**selection, limit=1))
        runs = [each.run for each in extent.generations]
        summary = Export(records=found.total, runs=runs, warnings=found.hints, harvest=None)
        return ExportPlan(request, extent, summary)

    def export(self, request: ExportRequest, job: Job) -> Export:
        plan = self.plan(request)
        if request.destination:
            self._send(plan, job, *split_address(request.destination))
        else:
            stem = request.run or request.source or request.environment
            self._write(plan, job, job.output(f"{stem}.{request.container or request.format}"))
        return plan.summary

    def _send(self, plan: ExportPlan, job: Job, bucket_name: str, key: str) -> None:
        def go_on(_: int) -> None:
            job.advance(0)

        with closing(Bucket(bucket_name)) as bucket:
            if plan.request.container == "folder":
                prefix = key and key.removesuffix("/") + "/"
                for name, file in xml_files(self._items(plan, job), plan.request.chunk):
                    bucket.upload(prefix + name, file, go_on)
                return
            with tempfile.TemporaryFile() as whole:
                self._write(plan, job, whole)
                whole.seek(0)
                bucket.upload(key, whole, go_on)

    def _write(self, plan: ExportPlan, job: Job, file: IO[bytes]) -> None:
        request = plan.request

        def items() -> Iterator[ExportedRecord]:
            return self._items(plan, job)

        fields = list(dict.fromkeys(request.fields))
        match request.format:
            case "xml" if request.container and request.container != "folder":
                write_archive(file, request.container, xml_files(items(), request.chunk))
            case "xml":
                write_records(file, items())
            case "jsonl":
                write_sheet(file, "jsonl", LABELS, rows_of(items(), fields))
            case "parquet":
                columns = fields or sorted(plan.extent.coverage.records)
                write_parquet(file, columns, rows_of(items(), fields))
            case form:
                write_table(file, form, fields, lambda: rows_of(items(), fields), plan.summary)

    def _items(self, plan: ExportPlan, job: Job) -> Iterator[ExportedRecord]:
        items = (
            ExportedRecord(generation.source, record)
            for generation in plan.extent.generations
            for batch in self._index.records(generation, expression_of(plan.request))
            for record in batch
        )
        return job.track(items, plan.summary.records)
