"""How a contributor's server is asked."""

import base64
import ssl
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import pytest
import trustme

from tests.support.hubs import Hub, counts
from tests.support.provider import Provider, Reply, items

pytestmark = pytest.mark.one_back_end


@pytest.fixture(scope="module")
def redirected(tmp_path_factory):
    """A source with secrets, whose provider redirects to another host.

    It is run first while one of its variables is missing, and then with both.
    """
    hub = Hub(tmp_path_factory.mktemp("secrets"))
    hub.write("hub.toml", 'admin_email = "hub@example.org"')
    keys = {"headers": {"X-Hub": "ours"}, "headers_env": {"X-Key": "KEY"}, "auth_env": "LOGIN"}
    with (
        closing(Provider()) as provider,
        closing(Provider()) as other,
        pytest.MonkeyPatch.context() as monkeypatch,
    ):
        hub.source("maps", harvest=provider.harvest(**keys))
        monkeypatch.setenv("KEY", "hush")
        without_login = hub.stook("run")

        monkeypatch.setenv("LOGIN", "hub:pass:word")
        other.items = items(2)
        provider.fault = lambda *_: Reply("", 302, {"Location": f"{other.url}?verb=ListRecords"})
        assert hub.stook("run").status == 0
    (_, own), (_, strange) = provider.visits[-1], other.visits[-1]
    return SimpleNamespace(without_login=without_login, own=own, strange=strange)


def test_a_secrets_variable_that_is_not_set_is_named(redirected):
    assert "variable LOGIN is not set" in redirected.without_login.out


def test_headers_and_secrets_from_the_environment_are_sent(redirected):
    own = redirected.own
    assert (own["X-Hub"], own["X-Key"]) == ("ours", "hush")
    assert base64.b64decode(own["Authorization"].split()[1]) == b"hub:pass:word"


def test_the_user_agent_names_stook_and_the_hubs_contact(redirected):
    assert redirected.own["User-Agent"].startswith("Stook/")
    assert "mailto:hub@example.org" in redirected.own["User-Agent"]


def test_secrets_do_not_follow_a_redirect_to_another_host(redirected):
    assert (redirected.strange["X-Key"], redirected.strange["Authorization"]) == (None, None)


def test_a_private_authority_is_trusted_only_when_named(site, name):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with closing(Provider(tls)) as provider:
        provider.items = items(2)
        site.source(name, harvest=provider.harvest())
        assert "certificate authority's file in `ca_file`" in site.run(name)["error"]
        file = site.write(f"{name}.pem", authority.cert_pem.bytes())
        site.source(name, harvest=provider.harvest(ca_file=file))
        assert counts(site.run(name)) == {"published": 2}


def test_a_proxy_is_asked_for_the_whole_address(site, name, provider):
    with closing(Provider()) as proxy:
        proxy.items = items(2)
        site.source(name, harvest=provider.harvest(proxy=proxy.url.removesuffix("/oai")))
        assert counts(site.run(name)) == {"published": 2}
    assert all(path.startswith(provider.url) for path, _ in proxy.visits)
    assert provider.visits == []


def test_a_host_gets_one_request_at_a_time_however_many_sources_it_has(site, name, provider):
    busy, overlaps = threading.Lock(), []

    def dawdle(*_):
        overlaps.append(busy.locked())
        with busy:
            time.sleep(0.03)

    provider.items, provider.fault = items(40), dawdle
    names = [f"{name}-{n}" for n in range(3)]
    for each in names:
        site.source(each, harvest=provider.harvest())
    runs = [site.start(each) for each in names]
    assert [site.finish(run)["published"] for run in runs] == [40] * 3
    assert overlaps == [False] * 12
