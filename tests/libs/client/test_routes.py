import json

import httpx
import pytest

from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError, StookError


def warnings(request):
    start, size = int(request.url.params.get("cursor", 0)), int(request.url.params["limit"])
    items = [{"record": str(n), "message": "Odd."} for n in range(5)][start : start + size]
    return {"items": items, "next": str(start + size) if start + size < 5 else None}


def test_a_list_fetches_only_the_pages_that_are_read(answering):
    asked = []
    listing = answering(lambda r: asked.append(r) or warnings(r)).harvester.warnings("run")
    assert not asked
    assert [each.record for each in listing.first(2)] == ["0", "1"]
    assert len(asked) == 1
    assert [each.record for each in listing.in_pages_of(2)] == ["0", "1", "2", "3", "4"]
    assert len(asked) == 4
    assert len(list(listing)) == 5


def test_unknown_keys_are_ignored_even_by_models_that_refuse_them_in_requests(answering):
    edge = {"input": "a", "source": "b", "filters": {"limit": 3, "new": 1}, "new": 1}
    graph = answering(lambda _: {"nodes": [], "edges": [edge], "new": 1}).harvester.lineage()
    assert graph.edges[0].filters.limit == 3


def test_a_reply_of_another_shape_is_an_error_that_names_the_key(answering):
    with pytest.raises(StookError, match="The harvester's reply cannot be read at edges"):
        answering(lambda _: {"nodes": []}).harvester.lineage()


@pytest.mark.parametrize(
    ("status", "error"),
    [(404, NotFoundError), (409, ConflictError), (422, InvalidError), (503, OutageError)],
)
def test_a_refusal_is_raised_in_the_services_words(answering, status, error):
    client = answering(lambda _: httpx.Response(status, json={"detail": "Not so."}))
    with pytest.raises(error, match="Not so"):
        client.harvester.run("run")


def test_a_request_has_the_token_and_the_keys_that_the_route_expects(answering):
    asked = []
    client = answering(lambda r: asked.append(r) or httpx.Response(409, json={}), "secret")
    with pytest.raises(ConflictError):
        client.harvester.start_replay("old maps", "filtered")
    [request] = asked
    assert request.url.raw_path == b"/api/v1/harvester/sources/old%20maps/replays"
    assert request.headers["Authorization"] == "Bearer secret"
    assert json.loads(request.content) == {"from": "filtered"}


def test_the_service_and_not_the_client_judges_a_request(client):
    with pytest.raises(InvalidError, match=r"body\.url: .*must be a web address"):
        client.harvester.probe("not an address", sizes=0)
