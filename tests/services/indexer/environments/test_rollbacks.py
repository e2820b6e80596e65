from types import SimpleNamespace

import pytest

from tests.support.hubs import dc
from tests.support.names import unique_name
from tests.support.promotions import publish


@pytest.fixture(scope="module")
def steps(site):
    """A source is promoted twice, withdrawn, and rolled back twice."""
    name = unique_name("rolled-back")
    seen = SimpleNamespace(name=name, restored=[])
    for title in ("First", "Second"):
        publish(site, name, [dc("1", title)])
    assert site.prod.live(set=name)  # A feed that never showed a record needs no tombstone for it.
    [seen.withdrawal] = site.remote("unpublish", name, "--json").lines
    seen.prod_when_withdrawn = site.prod.harvest(set=name)
    seen.dev_when_withdrawn = site.dev.live(set=name)
    seen.with_unknown_source = site.remote("rollback", name, "never-there")
    for _ in range(2):
        site.remote("rollback", name)
        seen.restored.append(site.prod.live(set=name)[f"oai:test:{name}:1"])
    return seen


def test_a_withdrawal_leaves_tombstones_in_prod(steps):
    assert (steps.withdrawal["status"], steps.withdrawal["removed"]) == ("unpublished", 1)
    [tombstone] = steps.prod_when_withdrawn.values()
    assert (tombstone.xml, tombstone.sets) == (None, (steps.name,))


def test_a_withdrawal_from_prod_leaves_dev_alone(steps):
    assert len(steps.dev_when_withdrawn) == 1


def test_a_rollback_that_names_an_unknown_source_is_refused(steps):
    assert steps.with_unknown_source.status == 2


def test_rollbacks_undo_a_withdrawal_and_then_each_promotion(steps):
    for title, xml in zip(("Second", "First"), steps.restored, strict=True):
        assert title in xml


def test_the_first_promotion_cannot_be_rolled_back(site, steps):
    assert "nothing earlier" in site.remote("rollback", steps.name).err


def test_dev_can_be_rolled_back_too(site, steps):
    site.remote("rollback", steps.name, "--env", "dev")
    assert site.dev.live(set=steps.name) == site.prod.live(set=steps.name)


def test_a_joint_rollback_undoes_a_joint_promotion_that_changed_only_one_source(site, name):
    still, busy = f"{name}-still", f"{name}-busy"
    publish(site, still, [dc("1", "First")], {"set": name})
    publish(site, still, [dc("1", "Second")], {"set": name})
    publish(site, busy, [dc("1", "First")], {"set": name})
    before = site.prod.live(set=name)
    site.records(busy, [dc("1", "Second")], {"set": name})
    site.run(busy)
    for _ in range(2):  # The second changes nothing, and so is not a step to go back by.
        site.promote(still, busy)
    site.remote("rollback", still, busy)
    assert site.prod.live(set=name) == before
