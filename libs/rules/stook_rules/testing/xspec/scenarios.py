"""Flattens nested and shared scenarios into a list, each with all that it inherits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from stook_records.wording import did_you_mean
from stook_rules.errors import RulesError
from stook_rules.testing.xspec.vocabulary import EXPECTATIONS, X, XspecNode, full_name, is_yes


@dataclass(frozen=True, slots=True)
class Layers:
    """A scenario's x:context or x:call, after those of outer scenarios, which it may override."""

    nodes: tuple[XspecNode, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.nodes)

    def having(self, attribute: str) -> XspecNode | None:
        return next((each for each in self.nodes[::-1] if each.get(attribute) is not None), None)

    def get(self, attribute: str) -> str | None:
        return node.get(attribute) if (node := self.having(attribute)) else None

    @property
    def content(self) -> XspecNode | None:
        return next((each for each in self.nodes[::-1] if each.has_content), None)

    @property
    def parameters(self) -> list[XspecNode]:
        found: list[XspecNode] = []
        for node in self.nodes:
            own = node.children("param")
            replaced = {key for each in own for key in self._keys(each)}
            found = [each for each in found if replaced.isdisjoint(self._keys(each))] + own
        return found

    def _keys(self, parameter: XspecNode) -> Iterator[str | int]:
        if name := parameter.get("name"):
            yield full_name(name, parameter.element)
        if self.having("function"):
            yield position(parameter)


def position(parameter: XspecNode) -> int:
    """Which of a function's arguments an x:param is."""
    earlier = list(parameter.element.itersiblings(f"{X}param", preceding=True))
    return int(parameter.get("position") or len(earlier) + 1)


@dataclass(frozen=True, slots=True)
class Action:
    """What gives `$x:result`."""

    context: Layers = Layers()
    call: Layers = Layers()
    catches: bool = False


@dataclass(frozen=True, slots=True)
class Expectation:
    """If `pending` is not None, it is not run, and `pending` is the reason, which may be empty."""

    number: int
    node: XspecNode
    pending: str | None


@dataclass(frozen=True, slots=True)
class Scenario:
    """Its steps are in the order in which they run. A bare node is a variable."""

    labels: tuple[str, ...] = ()
    steps: tuple[XspecNode | Action | Expectation, ...] = ()
    action: Action = Action()
    pending: str | None = None
    is_focused: bool = False

    @property
    def expectations(self) -> list[Expectation]:
        return [step for step in self.steps if isinstance(step, Expectation)]

    @property
    def runs(self) -> bool:
        return any(each.pending is None for each in self.expectations)

    @property
    def nodes(self) -> Iterator[XspecNode]:
        """Every node that takes part in running the scenario."""
        for step in self.steps if self.runs else ():
            if isinstance(step, Action):
                for layers in (step.context, step.call):
                    yield from (*layers.nodes, *layers.parameters)
            elif isinstance(step, XspecNode):
                yield step
            elif step.pending is None:
                yield step.node


def scenarios_of(roots: Sequence[XspecNode]) -> list[Scenario]:
    """List the scenarios that have expectations of their own."""
    flattener = _Flattener(roots)
    return [each for root in roots for each in flattener.under(root, Scenario(), ())]


class _Flattener:
    def __init__(self, roots: Sequence[XspecNode]) -> None:
        self._numbers = count()
        self._labelled: defaultdict[str, list[XspecNode]] = defaultdict(list)
        self._unfocused: str | None = None
        for root in roots:
            for node in (XspecNode(each, root.file) for each in root.element.iter(f"{X}scenario")):
                self._labelled[node.label].append(node)
                if node.get("focus") is not None:
                    self._unfocused = f'The focus is on "{node.label}".'

    def under(
        self, node: XspecNode, outer: Scenario, trail: tuple[XspecNode, ...]
    ) -> Iterator[Scenario]:
        """The scenarios in a node. `outer` has what they inherit."""
        for child, pending, via in self._parts(node, outer.pending, trail):
            if child.kind == "scenario" and not is_yes(child.get("shared")):
                yield from self._scenario(child, replace(outer, pending=pending), via)

    def _scenario(
        self, node: XspecNode, outer: Scenario, trail: tuple[XspecNode, ...]
    ) -> Iterator[Scenario]:
        is_focused = outer.is_focused or node.get("focus") is not None
        parts = list(self._parts(node, outer.pending, trail))
        action = _action(node, [part for part, _, _ in parts], outer.action)
        own: list[XspecNode | Action | Expectation] = []
        start = None  # Variables that follow the context and the call can use the result.
        for part, pending, _ in parts:
            if part.kind in EXPECTATIONS:
                reason = None if is_focused else self._unfocused if pending is None else pending
                start = len(own) if start is None else start
                own.append(Expectation(next(self._numbers), part, reason))
            elif part.kind == "variable" and (pending is None or pending == outer.pending):
                own.append(part)
            elif part.kind in ("context", "call"):
                start = len(own)
        before, after = own[:start], own[len(own[:start]) :]
        if misplaced := [each for each in before if isinstance(each, Expectation)]:
            raise RulesError("Put x:context and x:call before this.", misplaced[0].node.place)

        labels = (*outer.labels, node.label)
        steps = (*outer.steps, *before, action, *after)
        scenario = Scenario(labels, steps, action, outer.pending, is_focused)
        if scenario.runs and not (action.context or action.call):
            raise RulesError("This scenario needs an x:context or an x:call.", node.place)
        if scenario.expectations:
            yield scenario
        later = [each for each in after if isinstance(each, XspecNode)]
        inherited = (*outer.steps, *before, *([action] if later and scenario.runs else []), *later)
        yield from self.under(node, replace(scenario, steps=inherited), trail)

    def _parts(
        self, node: XspecNode, pending: str | None, trail: tuple[XspecNode, ...]
    ) -> Iterator[tuple[XspecNode, str | None, tuple[XspecNode, ...]]]:
        """Expand x:pending and x:like. Yield each child, why it is pending, and its trail."""
        trail = (*trail, node)
        for child in node.children():
            if child.kind == "pending":
                yield from self._parts(child, child.label, trail)
            elif child.kind == "like":
                yield from self._parts(self._liked(child, trail), pending, trail)
            else:
                yield child, child.element.get("pending", pending), trail

    def _liked(self, like: XspecNode, trail: tuple[XspecNode, ...]) -> XspecNode:
        found = self._labelled.get(like.label, [])
        if len(found) != 1:
            advice = "" if found else did_you_mean(like.label, self._labelled)
            problem = f'{len(found) or "No"} scenarios have the label "{like.label}".{advice}'
            raise RulesError(f"x:like needs one scenario. {problem}", like.place)
        if found[0] in trail:
            raise RulesError(f'The scenario "{like.label}" is like itself.', like.place)
        return found[0]


def _action(scenario: XspecNode, parts: Sequence[XspecNode], outer: Action) -> Action:
    def layered(kind: str, layers: Layers) -> Layers:
        return Layers((*layers.nodes, *(part for part in parts if part.kind == kind)))

    catches = outer.catches if scenario.get("catch") is None else is_yes(scenario.get("catch"))
    return Action(layered("context", outer.context), layered("call", outer.call), catches)
