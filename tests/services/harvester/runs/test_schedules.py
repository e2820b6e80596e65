import email
import email.policy
from contextlib import closing
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller

from tests.support.processes import free_port, wait_for
from tests.support.provider import items
from tests.support.sites import serving


@pytest.fixture
def mailbox():
    async def take(server, session, envelope):
        box.taken.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    box = Controller(SimpleNamespace(handle_DATA=take), hostname="127.0.0.1", port=free_port())
    box.taken = []
    box.start()
    yield box
    box.stop()


def make_due(site):
    with closing(site.backends().database("harvester")) as database, database.write() as sql:
        sql.exec_driver_sql("UPDATE schedules SET due = '2020-01-01 00:00:00.000000'")


@pytest.mark.slow
@pytest.mark.one_back_end("cluster")
def test_scenario_two_replicas_start_a_due_run_once_and_alert_once(
    hub, new_environment, provider, webhook, mailbox
):
    alerts = f'[alerts]\nwebhook = "{webhook.url}"\nemail = "staff@example.org"'
    hub.write("hub.toml", f'timezone = "Asia/Kolkata"\n{alerts}')
    provider.items = items(2)
    hub.source("maps", schedule="0 3 * * *", harvest=provider.harvest())
    hub.source("gone", schedule="0 3 * * *", harvest=provider.harvest(sets=["gone"]))
    webhook.statuses.append(500)
    environment = new_environment() | {"STOOK_SMTP": f"smtp://127.0.0.1:{mailbox.port}"}
    with serving(hub.folder, **environment) as site, serving(hub.folder, **environment):

        def next_runs():
            return [each["next_run"] for each in site.api.each("harvester", "sources")]

        wait_for(lambda: all(next_runs()))
        tonight = next_runs()
        assert tonight[0].endswith("T21:30:00Z")
        make_due(site)
        wait_for(lambda: webhook.taken and mailbox.taken)
        wait_for(lambda: site.dev.live())
        runs = list(site.api.each("harvester", "runs"))
        assert sorted((each["source"], each["scheduled"]) for each in runs) == [
            ("gone", True),
            ("maps", True),
        ]
        assert datetime.fromisoformat(next_runs()[1]) > datetime.now(UTC)

    [posted], [mailed] = webhook.taken, mailbox.taken
    assert (posted["type"], posted["source"]) == ("run-failed", "gone")
    assert mailed["Subject"] == "A Stook hub: A run of gone has failed."
    assert 'the set "gone" is not offered' in mailed.get_content()


@pytest.mark.slow
def test_a_scheduled_run_that_cannot_start_says_why(hub, webhook):
    hub.write("hub.toml", f'[alerts]\nwebhook = "{webhook.url}"')
    hub.source("maps", schedule="0 3 * * *", harvest={"kind": "xml", "path": "none.xml"})
    with serving(hub.folder) as site:
        wait_for(lambda: site.api.get("harvester", "sources", "maps")["next_run"])
        make_due(site)
        [posted] = wait_for(lambda: webhook.taken)
        assert (posted["text"], posted["run"]) == ("A scheduled run of maps could not start.", None)
        assert f"missed its last turn: {posted['detail']}" in site.remote("status", "maps").out
