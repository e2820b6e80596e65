import threading

import anyio
import pytest

from stook_client.models.oai_provider.preflight import Verdict
from stook_dpla.fields import Fields
from stook_oai_provider.dpla.links.checker import with_links_checked
from stook_runtime.settings import Settings
from tests.support.dpla import web_server
from tests.support.provider import Reply

PAGE = Reply("A page", headers={"Content-Type": "text/html", "Content-Encoding": "gzip"})


def check(links, field="isShownAt", **settings):
    """What is said of each link."""
    settings = Settings(**{"link_networks": "127.0.0.1", "link_pause_seconds": 0} | settings)
    records = ((Verdict(link, "", False, []), Fields({field: [link]})) for link in links)
    return [
        "".join(f"{r.reason}{r.value.removeprefix(verdict.identifier)}" for r in verdict.remarks)
        for verdict in with_links_checked(records, settings, "us@hub.example")
    ]


def moved(location):
    return Reply("", 302, {"Location": location})


def test_a_private_address_is_refused_by_name_and_at_a_redirect():
    with (
        web_server(lambda _: PAGE, "127.0.0.2") as inner,
        web_server(lambda _: moved(inner.url)) as outer,
    ):
        assert check([outer.url], link_networks="")[0].startswith("private-address: localhost")
        assert outer.asked == []
        assert check([outer.url])[0].startswith("private-address: 127.0.0.2")
        assert (len(outer.asked), inner.asked) == (1, [])
        assert check([outer.url], link_networks="127.0.0.1, 127.0.0.2/32") == [""]


def test_a_name_is_looked_up_once_for_each_connection(monkeypatch):
    answers = iter(["127.0.0.1"])

    async def look_up(host, port, **_):
        return [(0, 0, 0, "", (next(answers, "127.0.0.2"), port))]

    monkeypatch.setattr(anyio, "getaddrinfo", look_up)
    with web_server(lambda _: PAGE) as server:
        first, second = check([f"{server.url}/1", f"{server.url}/2"])
    assert (first, second.partition(":")[0]) == ("", "private-address")
    assert server.asked == [("HEAD", "/1")]


@pytest.fixture
def library():
    """A server with a link of each kind. `agents` has the User-Agents that it saw."""

    def answer(request):
        server.agents.add(request.headers["User-Agent"])
        is_get = request.command == "GET"
        return {
            "/page": PAGE,
            "/caf%C3%A9%201": PAGE,
            "/image": Reply("", headers={"Content-Type": "Image/JPEG; q=1"}),
            "/no-head": PAGE if is_get else Reply("", 405),
            "/hangs-up": PAGE if is_get else None,
            "/moved": moved("page"),
            "/loop": moved("loop"),
            "/file": moved("file:///nothing"),
            "/robots": Reply("", 403),
        }.get(request.path, Reply("", 404))

    with web_server(answer) as server:
        server.agents = set()
        yield server


def test_each_kind_of_link_gets_its_own_remark(library):
    expected = {
        **dict.fromkeys(["page", "café 1", "no-head", "hangs-up", "moved"], ""),
        "gone": "broken-link: HTTP 404 Not Found",
        "loop": "broken-link: it redirects more than 10 times",
        "file": "broken-link: where it redirects is not a web address",
        "robots": "unchecked-link: HTTP 403 Forbidden",
    }
    assert check(f"{library.url}/{path}" for path in expected) == list(expected.values())


def test_a_page_that_answers_head_is_not_downloaded(library):
    assert check([f"{library.url}/page", f"{library.url}/moved"]) == ["", ""]
    assert ("GET", "/page") not in library.asked


def test_a_thumbnail_must_be_an_image(library):
    thumbnails = check([f"{library.url}/image"] * 3 + [f"{library.url}/page"], "preview")
    assert thumbnails == ["", "", "", "broken-preview: it is text/html, not an image"]


def test_a_repeated_link_is_asked_for_once(library):
    check([f"{library.url}/image"] * 3, "preview")
    assert library.asked.count(("HEAD", "/image")) == 1


def test_every_request_names_the_link_checker_and_the_hubs_contact(library):
    check(f"{library.url}/{path}" for path in ("page", "no-head", "moved"))
    [agent] = library.agents
    assert agent.endswith("(link checker; us@hub.example)")


def test_text_that_is_no_web_address_is_a_broken_link():
    odd = ["see the catalogue", "http://", "http://localhost:99999/", "http://[x", "//localhost"]
    assert set(check(odd)) == {"broken-link: it is not a web address"}


@pytest.mark.parametrize("reply", [None, Reply("", 503), Reply("", 429)])
def test_a_host_that_is_down_is_left_alone(reply):
    with web_server(lambda _: reply) as server:
        said = check(f"{server.url}/{number}" for number in range(300))
    assert len({path for _, path in server.asked}) == 5
    assert all(each.startswith("unchecked-link") for each in said)
    assert said[299].endswith("was left alone after 5 failures in a row")


def test_a_silent_server_is_given_up_on():
    done = threading.Event()
    with web_server(lambda _: done.wait() and None) as server:
        [said] = check([server.url], link_seconds=0.05)
        done.set()
    assert said.endswith("(it took too long)")


def test_a_host_gets_a_pause_after_each_request_and_longer_if_it_asks(monkeypatch):
    moments = []

    async def sleep_until(moment):
        moments.append(moment)

    monkeypatch.setattr(anyio, "current_time", lambda: 100)
    monkeypatch.setattr(anyio, "sleep_until", sleep_until)
    busy = Reply("", 429, {"Retry-After": "30"})
    with web_server(lambda request: busy if request.path == "/2" else PAGE) as server:
        check((f"{server.url}/{number}" for number in (1, 2, 3)), link_pause_seconds=2)
    assert moments == [0, 102, 130]
