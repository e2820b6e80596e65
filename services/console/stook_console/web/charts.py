"""Computes the coordinates of the small charts that templates draw as SVG."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Node:
    name: str
    x: int
    y: int


def trend(values: Sequence[int], width: int, height: int) -> str:
    """Returns a polyline's points for two values or more, on a scale that starts at zero."""
    top, step = max(*values, 1), (width - 4) / (len(values) - 1)
    return " ".join(
        f"{2 + n * step:.1f},{height - 2 - v / top * (height - 4):.1f}"
        for n, v in enumerate(values)
    )


def layers(edges: Sequence[tuple[str, str]], width: int, height: int) -> dict[str, Node]:
    """Places each source one column to the right of its rightmost input."""
    columns = dict.fromkeys(sorted({name for edge in edges for name in edge}), 0)
    for _ in columns:
        for start, end in edges:
            columns[end] = min(max(columns[end], columns[start] + 1), len(columns))
    rows: defaultdict[int, int] = defaultdict(int)
    nodes = {}
    for name, column in columns.items():
        nodes[name] = Node(name, column * width, rows[column] * height)
        rows[column] += 1
    return nodes
