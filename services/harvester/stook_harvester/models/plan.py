"""Defines the plan of a run: all that is fixed before anything is harvested."""

from dataclasses import dataclass

from stook_harvester.hub.harvest_config import Harvest
from stook_records import Run, Topic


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

    def _work(self) -> tuple[object, ...]:
        asked = self.full, self.limit, self.replay_from, self.run.analysis, self.after
        return self.run.organization, self.harvest, self.fingerprints, asked
