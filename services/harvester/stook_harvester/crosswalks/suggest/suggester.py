"""Gathers what a suggestion is made from, has a worker write it, and reviews the result."""

import re
from contextlib import suppress
from functools import partial

from stook_cleaners.rights import clean_rights
from stook_client.models.harvester.crosswalks import Suggestion, SuggestionRequest
from stook_harvester.crosswalks.chain import Chain
from stook_harvester.crosswalks.review.reviewer import Reviewer
from stook_harvester.crosswalks.sampling.sampler import Sampler
from stook_harvester.crosswalks.suggest.collections import source_sets
from stook_harvester.crosswalks.suggest.worker import Brief, propose
from stook_harvester.crosswalks.suggest.writer import bare_text
from stook_harvester.crosswalks.toml_text import inline
from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import OaiHarvest, TableHarvest, XmlHarvest
from stook_records.errors import InvalidError
from stook_rules.crosswalk.loader import PROFILES
from stook_rules.errors import RulesError
from stook_rules.toml_file import TomlFile
from stook_runtime.process.workers import WorkerLostError
from stook_runtime.service import Context


class Suggester:
    def __init__(self, context: Context, hub: Hub, sampler: Sampler, reviewer: Reviewer) -> None:
        self._context = context
        self._hub = hub
        self._sampler = sampler
        self._reviewer = reviewer

    def suggest(self, name: str, request: SuggestionRequest) -> Suggestion:
        chain = Chain(self._context, self._hub, self._hub.source(name))
        slot, harvest = chain.mapping_slot(), chain.source.config.harvest
        rights = request.rights and _rights_uri(request.rights)
        try:  # This checks the profile, and puts a hub's own into the bundle.
            edits = {slot.path: bare_text(request.profile or "table", {})}
            run = chain.plan([*slot.before, slot.path], edits).run
        except InvalidError as error:
            cause = error.__cause__
            if isinstance(cause, RulesError) and cause.place and cause.place.file == slot.path:
                raise InvalidError(cause.problem) from error
            raise
        sample = self._sampler.sample(chain.source)
        base_url = harvest.url if isinstance(harvest, OaiHarvest) else ""
        has_sets = any(sample.sets) or (isinstance(harvest, OaiHarvest) and harvest.sets)
        names = self._sampler.set_names(chain.source) if has_sets else {}
        sets = source_sets(harvest, sample, names)
        id_column = harvest.id if isinstance(harvest, TableHarvest | XmlHarvest) else None
        brief = Brief(slot.before, base_url, sets, request.profile, rights, id_column)
        folder = self._context.bundles.folder(run.rules.bundle)
        work = partial(propose, folder, run, slot.path, brief)
        try:
            found = self._context.workers.call(work, sample.records)
        except WorkerLostError as error:
            raise InvalidError(f"No crosswalk could be suggested for {name}. {error}") from error
        text = _with_table(found.text, chain.text) if slot.current else found.text
        return Suggestion(
            source=name,
            profile=found.profile,
            why=found.why,
            profiles=PROFILES,
            unsure=found.unsure,
            unused=found.unused,
            review=self._reviewer.review_text(chain, slot, text, sample),
        )


def _with_table(text: str, saved: str | None) -> str:
    """Keeps the saved crosswalk's table of replacements, which holds a librarian's corrections."""
    with suppress(RulesError):
        if isinstance(table := TomlFile("", saved or "").load().get("values"), str):
            line = f"\nvalues = {inline(table)}"
            return re.sub(r"(?m)^profile = .*$", lambda found: found[0] + line, text, count=1)
    return text


def _rights_uri(written: str) -> str:
    if len(uris := clean_rights(written)) != 1:
        raise InvalidError(
            f'"{written}" is not one rights statement or licence that DPLA knows. Give its name '
            'or its URI, such as "In Copyright" or "CC BY 4.0".'
        )
    return uris[0]
