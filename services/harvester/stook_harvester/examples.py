"""A value of each type in the harvester's API."""

from datetime import UTC, datetime, timedelta

from stook_harvester.alerts.outbox import Undelivered
from stook_harvester.api import ReplayRequest, RunRequest
from stook_harvester.dead_letters import Letter
from stook_harvester.probing import OfferedSet, Probe, ProbeRequest
from stook_harvester.readers.oai.repository import Identity
from stook_harvester.runs import RunWarning
from stook_harvester.sources import SourceStatus
from stook_harvester.statuses import Note, RunStatus
from stook_records import Format, Record, Topic

_AT = datetime(2026, 1, 5, 9, 30, tzinfo=UTC)
_RUN = RunStatus(
    source="maps",
    run="20260105-093000-4be1a7",
    status="done",
    error=None,
    harvested=1200,
    duplicates=2,
    rejected=17,
    failed=1,
    published=1180,
    deleted=4,
    warnings=0,
    fetched=1204,
    settled=1200,
    waiting=None,
    since="2026-01-03T09:30:00Z",
    same_as=None,
    limit=None,
    analysis=False,
    scheduled=False,
    promotion=None,
    replay_from=None,
    expired=False,
    bundle="9c" * 32,
    started=_AT,
    finished=_AT + timedelta(seconds=12),
    notes=[Note("The first run with the new stylesheet.", "catalogue", _AT)],
)
EXAMPLES = [
    _RUN,
    SourceStatus(source="maps", organization="Example University", kind="oai", last_run=_RUN),
    RunWarning(None, "The records have no ids, so each is named by a hash of its content."),
    Record("oai:example.edu:7", "<dc><title>A map of the river</title></dc>"),
    RunRequest(full=True, limit=None),
    ProbeRequest.model_validate({"url": "https://example.edu/oai", "sets": ["maps"]}),
    Probe(
        url="https://example.edu/oai",
        identify=Identity("Example", "it@example.edu", "2010-01-01", "no", "YYYY-MM-DD", _AT),
        formats=[Format("mods", "http://www.loc.gov/mods/v3", "https://example.edu/mods.xsd")],
        sets=[OfferedSet("maps", "Maps", 1204)],
        metadata_prefix="mods",
        records=5310,
        sample='<mods xmlns="http://www.loc.gov/mods/v3">…</mods>',
        warnings=[],
        source_file='organization = "Example"\n\n[harvest]\nkind = "oai"\n…',
    ),
    Undelivered("webhook", "maps", "The webhook answered HTTP 404."),
    ReplayRequest.model_validate({"from": "transformed"}),
    Letter(
        id="d41c07a9be52",
        service="transformer",
        topic=Topic.FILTERED,
        key=f"{_RUN.run}/2",
        reason="The event is not a Zstandard frame.",
        at=_AT,
        closed=None,
    ),
]
