"""Declares the route that probes a provider."""

from datetime import UTC, datetime

from stook_client.models.harvester.probes import Identity, OfferedSet, Probe, ProbeRequest
from stook_harvester.harvest.pacing import Pacer
from stook_harvester.hub import Hub
from stook_harvester.sources.probe.prober import probe
from stook_records import Format
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.service import Context

_AT = datetime(2026, 1, 5, 9, 30, tzinfo=UTC)
PROBE_EXAMPLES = [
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
        profile="mods",
        organization="Example",
        source_file='organization = "Example"\n\n[harvest]\nkind = "oai"\n…',
    ),
]


def probe_routes(context: Context, hub: Hub) -> Router:
    router = Router()

    @router.post("/probes")
    @needs("editor")
    def probe_provider(request: ProbeRequest) -> Probe:
        """Ask an OAI-PMH provider what it has. Nothing is stored."""
        return probe(request, Pacer(context, hub, lambda _: None))

    return router
