from tests.support.hubs import dc
from tests.support.visitors import press, words


def test_a_subset_is_saved_and_removed(site, staff, name):
    site.records(name, [dc("1")])
    saved = press(staff, staff.get("/feeds"), "Save the subset", {"key": name, "sources": name})
    assert f"/oai/subset/{name}" in words(saved)
    page = press(staff, staff.get(f"/feeds?edit={name}"), "Remove it")
    assert f"/oai/subset/{name}" not in words(page)


def test_a_promoted_source_that_dev_no_longer_has_can_be_withdrawn(site, staff, name):
    site.records(name, [dc("1")])
    site.run(name)
    press(staff, staff.get(f"/publish/review?source={name}"), f"Promote {name}")
    site.api.post("indexer", "environments", "dev", "withdrawals", sources=[name])
    page = staff.get("/publish")
    assert f"{name} not in dev" in words(page)
    assert f"Withdrawn: {name}" in words(press(staff, page, f"Withdraw {name}"))
    assert f"{name} withdrawn" in words(staff.get(f"/publish/history?source={name}"))
