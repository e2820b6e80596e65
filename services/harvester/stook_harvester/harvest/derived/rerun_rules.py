"""Runs an input's rules again, for a harvester that has no address for the other services.

0.1.0 asked for that address only in the console, so a cluster may still lack it here.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from stook_client.models.run_records import PublishedRecord
from stook_harvester.harvest.derived.run_results import InputRecord
from stook_harvester.readers import Notice
from stook_records import Loss, Record, Run
from stook_rules.steps.trace import Trace, trace_to_fields
from stook_rules.xml.parsing import XmlError, parse

RULES_RUN_AGAIN = Notice(
    "The inputs' rules were run again, so a rule that uses the clock or the network may have given "
    "other records than the inputs published. To prevent that, set STOOK_SERVICES_URL for the "
    "harvester."
)


def rerun_rules(folder: Path, run: Run, records: Sequence[Record]) -> list[InputRecord]:
    """Gives each record as far as it got. This is work for a worker process."""
    results = []
    for record, trace in zip(records, trace_to_fields(folder, run, records), strict=True):
        if isinstance(done := trace.outcome, Loss) or not done.publication:
            results.append(InputRecord(record.id, _last_version(trace) or record.xml, None))
        else:
            identifier, sets = run.identifier_prefix + done.publication.id, done.publication.sets
            published = PublishedRecord(record.id, identifier, list(sets), done.xml, trace.fields)
            results.append(InputRecord(record.id, done.xml, published))
    return results


def _last_version(trace: Trace) -> str | None:
    for xml in filter(None, (stage.xml for stage in reversed(trace.stages))):
        with suppress(XmlError):
            parse(xml)
            return xml
    return None
