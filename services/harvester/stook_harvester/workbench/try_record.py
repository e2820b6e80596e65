"""Takes a record through every step, and shows what each step made of it."""

from collections.abc import Sequence
from functools import partial

from stook_client.models.harvester.workbench import Tried, TryRequest
from stook_harvester.harvest.batches import find_record
from stook_harvester.hub import Hub
from stook_harvester.models.plan import Plan
from stook_harvester.runs.planner import prepare
from stook_records import Loss, Record
from stook_records.errors import InvalidError
from stook_records.limits import excess
from stook_rules.results import Stage
from stook_rules.steps.trace import Trace, trace_to_fields
from stook_rules.xml.parsing import XmlError, parse, serialize
from stook_runtime.process.workers import Crash
from stook_runtime.service import Context


def try_record(context: Context, hub: Hub, source: str, request: TryRequest) -> Tried:
    plan = prepare(hub.source(source), hub, context, request)
    if request.xml is None:
        record = find_record(context.database, source, request.record, plan.harvest.keep_header)
    else:
        record = _given(request.record or "sample", request.xml)
    return try_records(context, plan, [record])[0]


def try_records(context: Context, plan: Plan, records: Sequence[Record]) -> list[Tried]:
    work = partial(trace_to_fields, context.bundles.folder(plan.run.rules.bundle), plan.run)
    traces = context.workers.map(work, records, plan.run.id)
    return [_tried(*each) for each in zip(records, traces, strict=True)]


def _given(record_id: str, xml: str) -> Record:
    try:
        record = Record(record_id, serialize(parse(xml)))
    except XmlError as error:
        raise InvalidError(f"The record is not well-formed XML: {error}") from error
    if reason := excess(record.id, record.xml):
        raise InvalidError(reason)
    return record


def _tried(record: Record, found: Trace | Crash) -> Tried:
    if isinstance(found, Crash):
        loss = Loss(record.id, "failed", "transform", "rule-error", found.reason)
        found = Trace(loss, [Stage("harvest", None, record.xml)])
    end = found.outcome
    return Tried(
        record=record.id,
        fate=end.fate if isinstance(end, Loss) else "published",
        loss=end if isinstance(end, Loss) else None,
        publication=None if isinstance(end, Loss) else end.publication,
        stages=found.stages,
        fields=found.fields,
    )
