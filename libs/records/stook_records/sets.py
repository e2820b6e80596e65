"""OAI-PMH's sets, whose specs are paths with colons."""

from collections.abc import Iterable


def is_within(spec: str, outer: str) -> bool:
    return f"{spec}:".startswith(f"{outer}:")


def with_outer_sets(specs: Iterable[str]) -> list[str]:
    paths = {tuple(spec.split(":")) for spec in specs}
    return sorted({":".join(path[: n + 1]) for path in paths for n in range(len(path))})
