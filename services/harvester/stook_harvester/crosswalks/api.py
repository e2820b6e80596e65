"""Declares the routes that suggest, review and save a source's crosswalk."""

from stook_client.models.harvester.crosswalks import (
    CrosswalkReview,
    CrosswalkSave,
    ReviewRequest,
    SourceCrosswalk,
    Suggestion,
    SuggestionRequest,
)
from stook_harvester.crosswalks.review.reviewer import Reviewer
from stook_harvester.crosswalks.sampling.sampler import Sampler
from stook_harvester.crosswalks.saving import CrosswalkFiles
from stook_harvester.crosswalks.suggest.suggester import Suggester
from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.hub import Hub
from stook_runtime.http.parameters import SourceName
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.service import Context


def crosswalk_routes(
    context: Context, hub: Hub, inputs: InputReader, files: CrosswalkFiles
) -> Router:
    router = Router()
    sampler = Sampler(context, hub, inputs)
    reviewer = Reviewer(context, hub, sampler)
    suggester = Suggester(context, hub, sampler, reviewer)

    @router.get("/sources/{source}/crosswalk")
    @needs("viewer")
    def get_crosswalk(source: SourceName) -> SourceCrosswalk:
        """Gives the crosswalk that the source names, and says what a save would do."""
        return files.describe(source)

    @router.put("/sources/{source}/crosswalk")
    @needs("editor")
    def save_crosswalk(source: SourceName, request: CrosswalkSave) -> SourceCrosswalk:
        """Writes the crosswalk and names it in the source's file: both, or neither."""
        return files.save(source, request)

    @router.post("/sources/{source}/crosswalk/suggestions")
    @needs("editor")
    def suggest_crosswalk(source: SourceName, request: SuggestionRequest) -> Suggestion:
        """Writes a crosswalk from a sample of the records, and reviews it. Nothing is stored."""
        return suggester.suggest(source, request)

    @router.post("/sources/{source}/crosswalk/reviews")
    @needs("editor")
    def review_crosswalk(source: SourceName, request: ReviewRequest) -> CrosswalkReview:
        """Tries a crosswalk on a sample of the records. Nothing is stored."""
        return reviewer.review(source, request)

    return router
