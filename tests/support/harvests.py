"""Stores harvests and cuts them into batches, with no service running."""

from dataclasses import replace
from itertools import count

from stook_harvester.harvest.batches import batches
from stook_harvester.harvest.intake import Intake
from stook_harvester.harvest.sightings import summary_of
from stook_harvester.harvest.stored_harvest import stored_harvest_of
from stook_harvester.hub.harvest_config import XmlHarvest
from stook_harvester.models.plan import Plan
from stook_harvester.readers import Found
from stook_harvester.runs.store import Runs
from stook_records import Counts, RunDone
from tests.libs.records.examples import RUN

CONFIG = XmlHarvest(kind="xml", path="maps.xml")


def found(record_id, xml="<r/>", origin="line 1"):
    return Found(record_id, origin, xml)


class Harvester:
    """Stores harvests of one source, as its runs would."""

    def __init__(self, database):
        self.database, self._runs, self._numbers = database, Runs(database), count()

    def open(self, run):
        plan = Plan(replace(RUN, id=run), CONFIG, {}, "")
        self._runs.open(plan)
        return plan

    def finish(self, plan):
        self._runs.handle_event(RunDone(plan.run.id, Counts()))

    def store(self, *attempts):
        """Gives the harvest's id. Each attempt but the last is cut short, and then resumed."""
        plan = self.open(f"run-{next(self._numbers)}")
        for facts in attempts:
            intake = Intake(self.database, plan)
            intake.take(facts)
        intake.complete(stored_harvest_of(self.database, RUN.source))
        harvest = self._runs.unsent(RUN.source).harvest
        self.finish(plan)
        return harvest

    def batches(self, harvest, keep_header=False):
        return list(batches(self.database, RUN, harvest, keep_header))

    def cut(self, *attempts):
        return self.batches(self.store(*attempts))

    def digest(self, facts):
        return self.digest_of(self.store(facts))

    def digest_of(self, harvest):
        return summary_of(self.database, harvest).digest
