"""How a contributor's server is asked."""

import base64
import ssl
import threading
import time
from contextlib import closing

import pytest
import trustme

from tests.support.hubs import counts
from tests.support.provider import Provider, Reply, items

pytestmark = pytest.mark.one_back_end


def test_secrets_come_from_the_environment_and_stay_with_their_host(hub, provider, monkeypatch):
    hub.write("hub.toml", 'admin_email = "hub@example.org"')
    keys = {"headers": {"X-Hub": "ours"}, "headers_env": {"X-Key": "KEY"}, "auth_env": "LOGIN"}
    hub.source("maps", harvest=provider.harvest(**keys))
    monkeypatch.setenv("KEY", "hush")
    assert "variable LOGIN is not set" in hub.stook("run").out

    monkeypatch.setenv("LOGIN", "hub:pass:word")
    with closing(Provider()) as other:
        other.items = items(2)
        provider.fault = lambda *_: Reply("", 302, {"Location": f"{other.url}?verb=ListRecords"})
        assert hub.stook("run").status == 0
    (_, own), (_, strange) = provider.visits[-1], other.visits[-1]
    assert (own["X-Hub"], own["X-Key"]) == ("ours", "hush")
    assert base64.b64decode(own["Authorization"].split()[1]) == b"hub:pass:word"
    assert own["User-Agent"].startswith("Stook/")
    assert "mailto:hub@example.org" in own["User-Agent"]
    assert (strange["X-Key"], strange["Authorization"]) == (None, None)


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
