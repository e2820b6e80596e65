"""Calls the harvester's routes that suggest, review and save a source's crosswalk."""

from collections.abc import Mapping

from stook_client.models.harvester.crosswalks import (
    CrosswalkReview,
    CrosswalkSave,
    FieldChange,
    ReviewRequest,
    SourceCrosswalk,
    Suggestion,
    SuggestionRequest,
)
from stook_client.routes import Routes


class CrosswalksClient:
    def __init__(self, routes: Routes) -> None:
        self._routes = routes

    def saved(self, source: str) -> SourceCrosswalk:
        return self._routes.get(SourceCrosswalk, "sources", source, "crosswalk")

    def suggest(
        self, source: str, *, profile: str | None = None, rights: str | None = None
    ) -> Suggestion:
        request = SuggestionRequest.model_construct(profile=profile, rights=rights)
        path = ("sources", source, "crosswalk", "suggestions")
        return self._routes.post(Suggestion, *path, body=request)

    def review(
        self,
        source: str,
        text: str | None = None,
        *,
        changes: Mapping[str, FieldChange] | None = None,
        record: str | None = None,
    ) -> CrosswalkReview:
        """Reviews a text, or else the saved crosswalk, after making the changes in it."""
        request = ReviewRequest.model_construct(
            text=text, changes=dict(changes or {}), record=record
        )
        path = ("sources", source, "crosswalk", "reviews")
        return self._routes.post(CrosswalkReview, *path, body=request)

    def save(
        self, source: str, text: str, version: str | None = None, *, replace: bool = False
    ) -> SourceCrosswalk:
        """Saves an edit of the `version` that was read or, without one, a new crosswalk."""
        request = CrosswalkSave.model_construct(text=text, version=version, replace=replace)
        return self._routes.put(SourceCrosswalk, "sources", source, "crosswalk", body=request)
