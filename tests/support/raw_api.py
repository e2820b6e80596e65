"""Calls the services with plain JSON, for tests of what goes over the wire."""

from contextlib import contextmanager

from stook.wiring.connect import open_http
from stook_client.http import Api
from tests.support.processes import wait_for


@contextmanager
def connect(place, *, work=False):
    with open_http(place, work=work) as http:
        yield Api(http)


def finish(api, service, task):
    """Returns a task once it has ended without an error."""
    wait_for(lambda: api.get(service, "tasks", task["id"])["status"] != "running", seconds=240)
    ended = api.get(service, "tasks", task["id"])
    assert not ended["error"], ended["error"]
    return ended
