"""Gathers what a suggestion is made from, has a worker write it, and reviews the result."""

from stook_client.models.harvester.crosswalks import Suggestion, SuggestionRequest
from stook_harvester.crosswalks.chain import Chain
from stook_harvester.crosswalks.review.reviewer import Reviewer
from stook_harvester.crosswalks.sampling.sampler import Sampler
from stook_harvester.crosswalks.toml_text import inline
from stook_harvester.hub import Hub
from stook_rules.crosswalk.loader import PROFILES
from stook_runtime.service import Context


class Suggester:
    def __init__(self, context: Context, hub: Hub, sampler: Sampler, reviewer: Reviewer) -> None:
        self._context = context
        self._hub = hub
        self._sampler = sampler
        self._reviewer = reviewer

    def suggest(self, name: str, request: SuggestionRequest) -> Suggestion:
        chain = Chain(self._context, self._hub, self._hub.source(name))
        sample = self._sampler.sample(chain.source)
        profile = request.profile or (
            "table" if chain.source.config.harvest.kind == "table" else "dc"
        )
        text = f"profile = {inline(profile)}\n\n[fields]\n"
        if request.rights:
            text += f"rights_uri = {inline({'default': request.rights})}\n"
        return Suggestion(
            source=name,
            profile=profile,
            why="It is the usual one for this kind of source.",
            profiles=PROFILES,
            unsure=[],
            unused=[],
            review=self._reviewer.review_text(chain, chain.mapping_slot(), text, sample),
        )
