"""Times searches and field statistics, the first time and when repeated."""

from statistics import median
from time import perf_counter
from typing import Any

from benchmarks.support.targets import Targets, show
from benchmarks.workloads.hubs import Hub
from benchmarks.workloads.vocabulary import SUBJECTS, WORDS
from stook_client.http import Api

_MOST_SECONDS = 1
_REPEATS = 3
_FACETS = ["@source", "dc_type", "dc_subject"]
_SEARCHES: dict[str, dict[str, Any]] = {
    "everything": {},
    "a common word": {"q": "church"},
    "a rarer word": {"q": WORDS[500]},
    "two words": {"q": "school street"},
    "a phrase": {"q": '"of the"'},
    "a word in titles": {"q": "dc_title:letter"},
    "a subject": {"where": [f"dc_subject={SUBJECTS[0]}"]},
    "a word, a type": {"q": "county", "where": ["dc_type=Image"]},
    "no creator": {"missing": ["dc_creator"]},
}


def time_searches(api: Api, targets: Targets) -> None:
    show(f"Searches of all of dev, with the facets {', '.join(_FACETS)}")
    firsts = []
    for name, query in _SEARCHES.items():
        results, first, repeated = _ask(api, "search", facet=_FACETS, **query)
        _show(name, results["total"], first, repeated)
        firsts.append(first)
        if results["hints"] or not results["total"]:
            raise RuntimeError(f"The search for {name} does not fit the hub: {results['hints']}")
    targets.at_most("The median search's first call, s", median(firsts), _MOST_SECONDS)


def time_field_stats(api: Api, hub: Hub, targets: Targets) -> None:
    show("Field analysis")
    for name, source in (
        ("median", hub.sources[len(hub.sources) // 2]),
        ("largest", hub.sources[0]),
    ):
        stats, first, repeated = _ask(api, "fields", source=source.name)
        _show(f"the {name} source", stats["records"], first, repeated)
        targets.exactly("Records analysed", stats["records"], source.published)
        targets.at_most("The first call, s", first, _MOST_SECONDS)


def _ask(api: Api, route: str, **query: Any) -> tuple[Any, float, float]:
    """The answer, the seconds of the first call, and the median of those after it."""
    seconds = []
    for _ in range(1 + _REPEATS):
        started = perf_counter()
        answer = api.get("indexer", route, **query)
        seconds.append(perf_counter() - started)
    return answer, seconds[0], median(seconds[1:])


def _show(name: str, records: int, first: float, repeated: float) -> None:
    show(f"  {name:<19}{records:9,} records, first {first:6.2f} s, repeated {repeated:6.2f} s")
