"""Prints figures beside their targets. A miss stops nothing, so a benchmark prints them all."""

MOST_MEGABYTES = 1500
MOST_MEMORY_GROWTH = 1.3
MOST_MEMORY_AGAINST_RELEASED = 1


def show(line: str) -> None:
    """Print at once, even into a pipe."""
    print(line, flush=True)


class Targets:
    def __init__(self) -> None:
        self.exit_status = 0

    def at_most(self, name: str, figure: float, limit: float) -> None:
        self._judge(figure <= limit, f"{name}: {figure:,.2f}; the target is at most {limit:,.4g}")

    def at_least(self, name: str, figure: float, limit: float) -> None:
        self._judge(figure >= limit, f"{name}: {figure:,.2f}; the target is at least {limit:,.4g}")

    def exactly(self, name: str, count: int, expected: int) -> None:
        self._judge(count == expected, f"{name}: {count:,}; expected {expected:,}")

    def _judge(self, met: bool, line: str) -> None:
        show(f"  {'met   ' if met else 'MISSED'} {line}")
        if not met:
            self.exit_status = 1
