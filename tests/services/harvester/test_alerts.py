import pytest

from tests.support.hubs import NEEDS_TITLE, dc


@pytest.mark.slow
def test_a_command_sends_its_alerts_before_it_ends(hub, webhook):
    hub.write("hub.toml", f'[alerts]\nwebhook = "{webhook.url}"')
    for number in (20, 1):
        hub.records("maps", [dc(f"r{n}") for n in range(number)])
        hub.stook("run")
        hub.stook("promote", "maps")
    assert [each["type"] for each in webhook.taken] == ["promotion-held"]


@pytest.mark.slow
def test_an_alert_that_cannot_be_sent_is_reported_without_the_webhooks_address(hub, webhook):
    hub.write("hub.toml", f'[alerts]\nwebhook = "{webhook.url}"')
    webhook.statuses += [404] * 5
    hub.records("maps", [dc("1", title="")], harvest_filter=NEEDS_TITLE)
    said = hub.stook("run").err
    assert "waits to be sent: The webhook answered HTTP 404." in said
    assert "secret" not in said
