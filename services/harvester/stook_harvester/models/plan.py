"""Defines the plan of a run: all that is fixed before anything is harvested."""

from dataclasses import dataclass, replace

from stook_harvester.hub.harvest_config import Harvest
from stook_records import Run, Topic
from stook_runtime.pipeline.result_cache import recipe_of


@dataclass(frozen=True, slots=True)
class Plan:
    """`fingerprints` has a hash of all that each stage depends on, by the topic that it writes to.

    A replay asks for `replay_from`. With a shortcut, it sends the batches of the run `batches_of`.
    `after` has the runs of its inputs that must be done before it begins. `versions` are those
    of the code that does its work. `formats_fingerprint` is a hash of the stylesheets of extra
    formats, if the transformer made any.
    """

    run: Run
    harvest: Harvest
    fingerprints: dict[Topic, str]
    versions: str
    full: bool = False
    limit: int | None = None
    replay_from: Topic | None = None
    batches_of: str | None = None
    as_harvested: bool = False
    after: tuple[str, ...] = ()
    formats_fingerprint: str = ""

    def does_the_same_as(self, other: "Plan") -> bool:
        return self._work() == other._work()

    def reusing(self, last: "Plan | None") -> "Plan":
        """Lets the stages reuse the last run's results, if it had the same rules and settings."""
        if self.full or not last or self._recipe() != last._recipe():
            return self
        return replace(self, run=replace(self.run, earlier=last.run.same_as or last.run.id))

    def _recipe(self) -> tuple[object, ...]:
        return recipe_of(self.run), self.fingerprints, self.versions, self.run.analysis

    def _work(self) -> tuple[object, ...]:
        asked = self.full, self.limit, self.replay_from, self.run.analysis, self.after
        return self.run.organization, self.harvest, self.fingerprints, asked
