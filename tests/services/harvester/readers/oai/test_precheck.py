import pytest

from tests.support.hubs import counts
from tests.support.provider import items

pytestmark = pytest.mark.one_back_end


def test_an_unknown_set_fails_the_run_and_the_nearest_is_suggested(harvest, provider, name):
    provider.items = items(2, "maps")
    assert harvest(sets=["Maps"])["error"] == (
        f'sources/{name}.toml: the set "Maps" is not offered by {provider.url}. '
        'Did you mean "maps"?'
    )


def test_an_unknown_format_fails_the_run_and_the_nearest_is_suggested(harvest):
    assert 'Did you mean "oai_dc"?' in harvest(metadata_prefix="oai-dc")["error"]


def test_an_unknown_excluded_set_is_only_warned_of(harvest, provider):
    provider.items = items(2, "maps")
    run = harvest(exclude_sets=["theses"])
    assert counts(run) == {"published": 2}
    assert 'the set "theses" is not offered' in run["said"]
