"""Makes the changes that a review asks for, and has a worker try the crosswalk on a sample."""

from collections.abc import Mapping
from functools import partial

from stook_client.models.harvester.crosswalks import (
    CrosswalkMistake,
    CrosswalkReview,
    ReviewRequest,
)
from stook_harvester.crosswalks.chain import Chain, Slot
from stook_harvester.crosswalks.review.rule_forms import changed
from stook_harvester.crosswalks.review.worker import review_crosswalk, review_source
from stook_harvester.crosswalks.sampling.sample import Sample
from stook_harvester.crosswalks.sampling.sampler import Sampler
from stook_harvester.crosswalks.toml_text import inline
from stook_harvester.hub import Hub
from stook_records.errors import InvalidError, NotFoundError
from stook_rules.crosswalk.loader import load_crosswalk
from stook_rules.errors import Place, RulesError
from stook_rules.toml_file import TomlFile
from stook_runtime.process.workers import WorkerLostError
from stook_runtime.service import Context


class Reviewer:
    def __init__(self, context: Context, hub: Hub, sampler: Sampler) -> None:
        self._context = context
        self._hub = hub
        self._sampler = sampler

    def review(self, name: str, request: ReviewRequest) -> CrosswalkReview:
        chain = Chain(self._context, self._hub, self._hub.source(name))
        text = chain.text if request.text is None else TomlFile.of("", request.text.encode()).text
        if text is None:
            raise NotFoundError(f"{name} has no crosswalk. To get one: stook crosswalk {name}")
        sample, slot = self._sampler.sample(chain.source), chain.slot_for(text)
        if request.changes:
            file = TomlFile(slot.path, text)
            try:
                text = changed(file, request.changes, self._inherited(chain, file))
            except RulesError as error:
                return self._with_mistake(chain, slot, text, sample, error)
            slot = chain.slot_for(text)
        return self.review_text(chain, slot, text, sample, request.record)

    def review_text(
        self, chain: Chain, slot: Slot, text: str, sample: Sample, record: str | None = None
    ) -> CrosswalkReview:
        try:
            run = chain.plan(slot.transforms, {slot.path: text}).run
            folder = self._context.bundles.folder(run.rules.bundle)
            work = partial(review_crosswalk, folder, run, slot, record)
            return _finished(self._context.workers.call(work, sample), chain, slot, text)
        except WorkerLostError as error:
            return self._with_mistake(chain, slot, text, sample, RulesError(str(error)))
        except InvalidError as error:
            return self._with_mistake(chain, slot, text, sample, _mistake_behind(error))

    def _with_mistake(
        self, chain: Chain, slot: Slot, text: str, sample: Sample, error: RulesError
    ) -> CrosswalkReview:
        run = chain.plan(slot.before, {}).run
        work = partial(review_source, self._context.bundles.folder(run.rules.bundle), run, slot)
        review, place = self._context.workers.call(work, sample), error.place or Place(slot.path)
        review.mistake = CrosswalkMistake(place.file, place.line, error.problem)
        return _finished(review, chain, slot, text)

    def _inherited(self, chain: Chain, file: TomlFile) -> Mapping[str, Mapping[str, object]]:
        """Gives the rules of a crosswalk's profile, whatever mistakes its own fields have."""
        if not (profile := file.load().get("profile")):
            return {}
        bare = "\n" * ((file.at(["profile"]).line or 1) - 1) + f"profile = {inline(profile)}"
        try:
            run = chain.plan([file.name], {file.name: bare}).run
        except InvalidError as error:
            raise _mistake_behind(error) from error
        return load_crosswalk(self._context.bundles.folder(run.rules.bundle), file.name).written


def _mistake_behind(error: InvalidError) -> RulesError:
    """Raises the error again if it is about the source's settings, and not a rule file."""
    if isinstance(error.__cause__, RulesError):
        return error.__cause__
    raise error


def _finished(review: CrosswalkReview, chain: Chain, slot: Slot, text: str) -> CrosswalkReview:
    source, warnings = chain.source, list(review.warnings)
    providers = (e for each in review.fields if each.name == "data_provider" for e in each.samples)
    if not source.config.organization and source.original_name in providers:
        warnings.append(
            f'DPLA would name "{source.original_name}" as the contributing institution. '
            f"Set `organization` in {source.file.name}."
        )
    if slot.displaced:
        warnings.append(f"This crosswalk was tried in place of {', '.join(slot.displaced)}.")
    return review.model_copy(update={"text": text, "warnings": warnings})
