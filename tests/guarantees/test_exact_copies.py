"""A harvester that asks from the date of its last list's first page ends with an exact copy."""

import os
import random
import re
from collections import Counter

import pytest

from stook_records.errors import ConflictError, NotFoundError
from stook_rules.xml.namespaces import OAI
from tests.support.feeds import Feed, next_second, records_of
from tests.support.hubs import dc, stylesheet
from tests.support.processes import wait_for
from tests.support.sites import serving

SEED = os.environ.get("STOOK_TEST_SEED", "1")
SOURCES = ["a", "b"]
SUBSETS = {
    "": lambda source, title: True,
    'sources = ["a"]': lambda source, title: source == "a",
    'query = "dc_title:red"': lambda source, title: "red" in title,
    'organizations = "The b library"\nquery = "-red"': lambda s, t: s == "b" and "red" not in t,
}


class Client:
    """It reads a page at a time, so that anything may happen while it is halfway."""

    def __init__(self, feed):
        self.feed, self.copy, self.since, self.pages = feed, {}, {}, None

    def step(self):
        if is_first := self.pages is None:
            self.pages, self.listed = self.feed.pages(**self.since), set()
        page = next(self.pages)
        if is_first:
            self.began = page.findtext(f"{OAI}responseDate")
        records = records_of([page])
        assert not self.listed & records.keys()
        self.listed |= records.keys()
        self.copy |= records
        if not page.findtext(f"*/{OAI}resumptionToken"):
            self.pages, self.since = None, {"from_": self.began}

    def catch_up(self):
        while self.pages:
            self.step()
        self.step()
        while self.pages:
            self.step()
        return self.listed


class World:
    """A hub, and a model of which editions each environment holds."""

    def __init__(self, site, chance):
        self.site, self.chance, self.edits = site, chance, 0
        self.held = {"dev": {}, "prod": {}}
        self.titles = {}
        self.subset = Feed(f"{site.url}/oai/subset/some")
        self.clients = [Client(each) for each in (site.dev, site.prod, self.subset)]
        self.edit_subset()

    def run(self, source=None):
        source = source or self.chance.choice(SOURCES)
        # The sources share some ids.
        ids = self.chance.sample([*(f"{source}{n}" for n in range(7)), "x1", "x2"], 6)
        titles = {key: f"{source} {self.chance.choice(['red', 'blue'])}" for key in ids}
        dated = self.chance.choice(["", '<xsl:template match="dc:date"/>'])
        publish = {"id": "dc:identifier", "set": self.chance.choice([source, "shared"])}
        records = [dc(key, title, date=key == "x1" and "1900") for key, title in titles.items()]
        self.site.records(source, records, publish, transform=stylesheet(dated))
        run = self.site.run(source)["run"]
        self.titles[run], self.held["dev"][source] = titles, run
        return source

    def move(self, *path, **request):
        sources = self.chance.sample(SOURCES, self.chance.randint(1, 2))
        try:
            moves = self.site.api.post("indexer", *path, sources=sources, **request)
        except (ConflictError, NotFoundError):
            return False
        for each in moves:
            self.held[each["environment"]][each["source"]] = each["run"]
        return True

    def promote(self):
        return self.move("promotions", force=True)

    def roll_back(self):
        return self.move("environments", self.chance.choice(["dev", "prod"]), "rollbacks")

    def withdraw(self):
        return self.move("environments", self.chance.choice(["dev", "prod"]), "withdrawals")

    def edit_subset(self):
        self.edits += 1
        self.filters = list(SUBSETS)[self.edits % len(SUBSETS)]
        self.site.write(
            "hub.toml",
            f'[oai]\nidentifier_prefix = ""\npage_size = 3\n'
            f'[subsets.some]\nname = "Edit {self.edits}."\n{self.filters}',
        )
        address = f"{self.subset.url}?verb=Identify"
        wait_for(lambda: f"Edit {self.edits}." in self.site.http.get(address).text)

    def check(self):
        views = [("dev", SUBSETS[""]), ("prod", SUBSETS[""]), ("prod", SUBSETS[self.filters])]
        for client, (environment, wanted) in zip(self.clients, views, strict=True):
            client.catch_up()
            assert client.copy == client.feed.harvest()
            offered = {
                (key, title)
                for source, run in self.held[environment].items()
                for key, title in self.titles.get(run, {}).items()
                if wanted(source, title)
            }
            live = {
                k: re.search("title[^>]*>([^<]*)", e.xml)[1]
                for k, e in client.copy.items()
                if e.xml
            }
            assert live.keys() == dict(offered).keys()
            assert set(live.items()) <= offered


@pytest.mark.slow
def test_scenario_across_runs_rule_changes_subset_edits_moves_and_half_read_lists(
    tmp_path, new_environment
):
    chance, done = random.Random(SEED), Counter()
    with serving(tmp_path, **new_environment()) as site:
        world = World(site, chance)
        for source in SOURCES:  # Otherwise some seeds never have anything to promote.
            world.run(source)
        round_ = [world.run, world.promote] * 2 + [world.roll_back, world.withdraw] * 2
        for _ in range(3):
            for action in chance.sample([*round_, world.edit_subset], len(round_) + 1):
                done[action.__name__] += action() is not False
                for client in world.clients:
                    for _ in range(chance.randint(0, 2)):
                        client.step()
            # Otherwise the overlap of one second would send it all again, and hide a miss.
            next_second(site.dev)
            world.check()
        assert all(done.values())

        source = world.run()
        site.promote(source, force=True)
        world.held["prod"][source] = world.held["dev"][source]
        for client in world.clients:
            client.catch_up()
        next_second(site.dev)
        world.check()
        site.run(source)
        site.promote(source)
        assert [client.catch_up() for client in world.clients] == [set()] * 3

        for environment, held in world.held.items():
            sources = [source for source, run in held.items() if run]
            site.remote("unpublish", *sources, "--env", environment)
            held.clear()
        world.check()
