import pytest

from tests.support.hubs import dc


@pytest.mark.slow
def test_a_held_promotion_is_status_1_until_it_is_forced(hub):
    hub.records("good", [dc(f"r{n}") for n in range(20)])
    hub.stook("run")
    hub.stook("promote", "good")
    hub.records("good", [dc("r1")])
    hub.stook("run")

    held = hub.stook("promote", "good")
    assert held.status == 1
    assert "19 of the 20 records in prod" in held.out
    assert hub.stook("promote", "good", "--force").status == 0
