"""A provider's feeds on a real database, over an index in memory that a test can hold still."""

import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import stook_oai_provider
from stook_index.values import Entry, Generation, Listing
from stook_oai_provider.ledger.feeds import Feeds
from stook_oai_provider.ledger.queries import ListFilter
from stook_records import HubDescribed
from stook_runtime.database.migrating import migrate

MIGRATIONS = Path(stook_oai_provider.__file__).with_name("migrations")
HUB = HubDescribed("Hub", None, "hub@example.org", "", 100, datetime.now(UTC))


class MemoryIndex:
    def __init__(self):
        self.aliases, self.contents, self.reads = {}, {}, 0
        self.before_entry = lambda identifier: None

    def generation(self, source, set_="all", **digests):
        generation = Generation(source, f"run{len(self.contents)}")
        self.contents[generation] = [
            Entry(key, key, Listing((set_,), None, {}, ()), digests[key], 1)
            for key in sorted(digests)
        ]
        return generation

    def resolve(self, environment):
        return self.aliases.get(environment)

    def entries(self, generation, matching):
        self.reads += 1
        for entry in self.contents[generation]:
            self.before_entry(entry.id)
            yield entry

    @contextmanager
    def holding(self, identifier, work):
        """Run `work` on a thread, which stands still at this entry until the block ends."""
        reached, released = threading.Event(), threading.Event()

        def hold(each):
            if each == identifier and not reached.is_set():
                reached.set()
                released.wait(60)

        self.before_entry = hold
        thread = threading.Thread(target=work)
        thread.start()
        try:
            assert reached.wait(60)
            yield
        finally:
            released.set()
            thread.join(60)


class Ledgers:
    """The feed `prod`. Its clock stands at `time` until a test changes that."""

    def __init__(self, database):
        migrate(database, MIGRATIONS)
        self.database, self.index, self.time = database, MemoryIndex(), 100
        database.now = lambda: datetime.fromtimestamp(self.time, UTC)
        self.feeds = Feeds(database, self.index, SimpleNamespace(get=lambda: HUB))

    def prepare(self, *generations):
        self.feeds.prepare(generations, lambda: None)

    def point(self, *generations):
        self.index.aliases["prod"] = list(generations)

    def move(self, *generations):
        """Move 100 seconds later, and return what is then served."""
        self.time += 100
        self.prepare(*generations)
        self.point(*generations)
        return self.served()

    def read(self, reader):
        return self.feeds.read("prod", reader)

    def served(self, **times):
        """Each identifier's digest, or None for a tombstone, with its datestamp."""
        page = self.read(lambda view: view.ledger.page(ListFilter("oai_dc", **times), "", 1000))
        served = {
            each.claim.identifier: (None if each.deleted else each.claim.digest, each.datestamp)
            for each in page
        }
        assert len(served) == len(page)
        return served
