from types import SimpleNamespace

import pytest

from tests.support.hubs import dc
from tests.support.names import unique_name


@pytest.fixture(scope="module")
def runs(site):
    """A source with auto_promote is run, run with most records gone, withdrawn, and run again."""
    name = unique_name("trusted")
    seen = SimpleNamespace(name=name)
    site.records(name, [dc(f"r{n}") for n in range(20)], {"auto_promote": True})
    seen.first = site.run(name)
    site.records(name, [dc("r1")], {"auto_promote": True})
    seen.held = site.remote("run", name)
    seen.prod_when_held = site.prod.live(set=name)
    seen.history = site.remote("history", name, "--json").lines
    site.remote("unpublish", name)
    seen.withdrawn = site.remote("run", name)
    seen.prod_when_withdrawn = site.prod.live(set=name)
    return seen


def test_a_trusted_source_is_promoted_by_its_run(runs):
    assert runs.first["promotion"] == "promoted"


def test_the_guard_holds_an_automatic_promotion_too(runs):
    assert (runs.held.status, len(runs.prod_when_held)) == (1, 20)
    assert "Held: 19 of the 20 records" in runs.held.out


def test_the_history_names_auto_promote_as_the_actor(runs):
    assert runs.history[0]["actor"] == "auto_promote"


def test_a_withdrawn_source_is_not_promoted_by_its_run(runs):
    assert f"{runs.name} has been withdrawn from prod" in runs.withdrawn.out
    assert runs.prod_when_withdrawn == {}


def test_a_withdrawn_source_can_still_be_promoted_on_request(site, runs):
    assert site.promote(runs.name)[0]["status"] == "promoted"
