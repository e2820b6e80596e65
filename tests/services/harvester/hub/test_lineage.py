import pytest

from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_records.errors import InvalidError
from tests.support.derived import derive


def test_mistakes_in_lineage_are_named(hub):
    for name, sources in {"a": ["c"], "b": ["a"], "c": ["b"], "d": ["c"], "maps": ["mapz"]}.items():
        derive(hub, name, sources)
    errors = {node.source: node.error for node in Lineage(Hub(hub.folder)).graph().nodes}
    assert "a → b → c → a" in errors["a"]
    assert "c → a → b → c" in errors["d"]
    assert errors["maps"].startswith('sources/maps.toml, line 5: "mapz" is not a source')


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sources": ["a", "a"]}, "each once"),
        ({"sources": ["a"], "query": "(river"}, "never closed"),
        ({"sources": ["a"], "each": {"b": {"limit": 1}}}, '"b", which is not in sources'),
        ({"sources": ["a"], "each": {"a": {"limt": 1}}}, 'Did you mean "limit"'),
    ],
)
def test_mistakes_in_filters_are_named(hub, keys, message):
    derive(hub, "derived", **keys)
    with pytest.raises(InvalidError, match=message):
        Hub(hub.folder).source("derived")
