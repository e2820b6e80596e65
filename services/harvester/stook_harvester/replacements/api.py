"""Declares the route that corrects a value of a source."""

from stook_client.models.harvester.replacements import Replaced, ReplacementRequest
from stook_harvester.replacements.replacer import Replacer
from stook_runtime.http.parameters import SourceName
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

REPLACEMENT_EXAMPLES = [
    ReplacementRequest(field="type", value="Plat", replacement="Image"),
    Replaced("maps", "type", "Plat", "Image", "values/maps.csv", True, ["plat."]),
]


def replacement_routes(replacer: Replacer) -> Router:
    router = Router()

    @router.post("/sources/{source}/replacements")
    @needs("editor")
    def replace_value(source: SourceName, request: ReplacementRequest) -> Replaced:
        """Writes a row of the source's table of replacements, for its next replay or run."""
        return replacer.replace(source, request)

    return router
