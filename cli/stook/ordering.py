"""The order in which sources run."""

from collections.abc import Sequence
from graphlib import TopologicalSorter

from stook_runtime.client import Json


def with_inputs(graph: Json, sources: Sequence[str], downstream: bool) -> dict[str, list[str]]:
    """The sources to run, each with those among them that it must follow, and after them."""
    chosen = list(dict.fromkeys(sources))
    for name in chosen if downstream else ():  # The list grows as it is read.
        derived = (edge["source"] for edge in graph["edges"] if edge["input"] == name)
        chosen += [each for each in derived if each not in chosen]
    # The harvester refuses a source that is in a cycle, so that one need not wait.
    sound = {node["source"] for node in graph["nodes"] if not node["error"]}
    above: dict[str, set[str]] = {node["source"]: set() for node in graph["nodes"]}
    for edge in graph["edges"]:  # Those into a source come before those out of it.
        if edge["source"] in sound:
            above[edge["source"]] |= {edge["input"], *above[edge["input"]]}
    inputs = {name: [each for each in chosen if each in above.get(name, ())] for name in chosen}
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(chosen, ()))
    for name, earlier in inputs.items():
        sorter.add(name, *earlier)
    return {name: inputs[name] for name in sorter.static_order()}
