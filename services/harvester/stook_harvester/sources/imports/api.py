"""Declares the route that imports sources from another aggregator."""

from stook_client.models.harvester.imports import Import, ImportedSource, ImportRequest
from stook_harvester.sources.imports.importer import Importer
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

IMPORT_EXAMPLES = [
    ImportRequest(
        variables={"MUSEUM_HARVEST_CONFIG": {"xsl_filename": "transforms/museum.xsl"}},
        rules="aggregator_mdx",
    ),
    Import(
        sources=[ImportedSource(source="museum", file="sources/museum.toml", status="ready")],
        warnings=[],
    ),
]


def import_routes(importer: Importer) -> Router:
    router = Router(prefix="/hub")

    @router.post("/imports/pa-digital")
    @needs("editor")
    def import_pa_digital(request: ImportRequest) -> Import:
        """Write a source's file for each `*_HARVEST_CONFIG` that has none yet."""
        return importer.from_pa_digital(request)

    return router
