"""Works out which sources are derived from which, and in what order they must run."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from stook_client.models.harvester.sources import Edge, Graph, Node
from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import SourcesHarvest
from stook_records.errors import InvalidError, NotFoundError
from stook_records.wording import did_you_mean


class Lineage:
    """Reads each source's file once, when first needed. An unreadable source has no inputs."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._names = hub.source_names()
        self._harvests: dict[str, SourcesHarvest | None] = {}

    def inputs(self, name: str) -> Sequence[str]:
        harvest = self._harvest(name)
        return harvest.sources if harvest else ()

    def derived_from(self, name: str) -> list[str]:
        return [each for each in self._names if name in self.inputs(each)]

    def downstream(self, name: str) -> list[str]:
        """A source and all that depends on it, in order."""
        return self.in_order([each for each in self._names if name in self._upstream(each)])

    def depends_on(self, name: str) -> set[str]:
        """A source's inputs, their inputs, and so on. Empty if they include a cycle."""
        return set() if self._cycle(name) else self._upstream(name).keys() - {name}

    def in_order(self, names: Collection[str]) -> list[str]:
        """Each source after those that it depends on, and otherwise as given."""
        sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(names, ()))
        for name in names:
            sorter.add(name, *sorted(self.depends_on(name).intersection(names)))
        return list(sorter.static_order())

    def groups(self, names: Collection[str]) -> list[list[str]]:
        """The sources in order, split so that none depends on a source of another group."""
        ordered = self.in_order(names)
        group_of: dict[str, frozenset[str]] = {}
        for name in ordered:
            inputs = self.depends_on(name).intersection(names)
            joined = frozenset([name]).union(*(group_of[each] for each in inputs))
            group_of |= dict.fromkeys(joined, joined)
        return [sorted(group, key=ordered.index) for group in dict.fromkeys(group_of.values())]

    def problem(self, name: str) -> str | None:
        """Why a source's inputs keep it from being run."""
        if missing := [each for each in self.inputs(name) if each not in self._names]:
            advice = did_you_mean(missing[0], self._names)
            problem = f'"{missing[0]}" is not a source of this hub.{advice}'
        elif cycle := self._cycle(name):
            problem = (
                f"a source cannot be derived from itself, as in {' → '.join(cycle)}. "
                "Take one of these out of the next one's sources."
            )
        else:
            return None
        return f"{self._hub.source(name).file.place(['harvest', 'sources'])}: {problem}"

    def graph(self, around: str | None = None) -> Graph:
        """The whole hub, or a source with all that it depends on and that depends on it."""
        names = self._names
        if around is not None:
            with suppress(InvalidError):
                self._hub.source(around)  # An unknown name is an error.
            related = {*self._upstream(around), *self.downstream(around)}
            names = [each for each in names if each in related]
        ordered = self.in_order(names)
        edges = [
            Edge(each, name, harvest.filters_of(each))
            for name in ordered
            if (harvest := self._harvest(name))
            for each in harvest.sources
            if each in names
        ]
        return Graph([self._node(name) for name in ordered], edges)

    def _node(self, name: str) -> Node:
        try:
            config = self._hub.source(name).config
        except InvalidError as error:
            return Node(name, error=str(error))
        harvest, analysis = config.harvest, not config.publish.enabled
        limit = harvest.limit if isinstance(harvest, SourcesHarvest) else None
        return Node(name, config.organization, harvest.kind, analysis, limit, self.problem(name))

    def _harvest(self, name: str) -> SourcesHarvest | None:
        if name not in self._harvests:
            self._harvests[name] = None
            with suppress(InvalidError, NotFoundError):
                if isinstance(harvest := self._hub.source(name).config.harvest, SourcesHarvest):
                    self._harvests[name] = harvest
        return self._harvests[name]

    def _upstream(self, name: str) -> Mapping[str, Sequence[str]]:
        """The inputs of a source, and of all that it depends on."""
        found, pending = {}, [name]
        while pending:
            if (each := pending.pop()) not in found:
                found[each] = self.inputs(each)
                pending += found[each]
        return found

    def _cycle(self, name: str) -> list[str]:
        try:
            TopologicalSorter(self._upstream(name)).prepare()
        except CycleError as error:
            return list(error.args[1])
        return []
