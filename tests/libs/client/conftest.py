import httpx
import pytest

from stook_client.client import Client


@pytest.fixture
def answering():
    """Makes a client whose requests go to a function, which returns JSON or a response."""

    def make(answer, token=None):
        def handle(request):
            reply = answer(request)
            return reply if isinstance(reply, httpx.Response) else httpx.Response(200, json=reply)

        http = httpx.Client(transport=httpx.MockTransport(handle), base_url="http://localhost")
        return Client(http, token)

    return make


@pytest.fixture
def client(site):
    return Client(site.http)
