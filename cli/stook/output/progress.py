"""Shows the progress of runs and tasks on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from stook.output.terminal import printable
from stook_client.models.harvester.runs import RunStatus
from stook_client.models.tasks import Task

# Shows a label, and how much is done of a total that may be unknown.
ShowProgress: TypeAlias = Callable[[str, int, int | None], None]


@contextmanager
def progress_bar() -> Iterator[ShowProgress]:
    """Shows a bar on standard error, if that is a terminal, and removes it afterwards."""
    from rich.console import Console  # Here, so that `stook --help` starts quickly.
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = [TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()]
    hidden = not console.is_terminal
    with Progress(
        *columns, console=console, transient=True, disable=hidden, redirect_stdout=False
    ) as progress:
        bar = progress.add_task("", total=None)
        yield lambda label, done, total: progress.update(
            bar, description=printable(label), completed=done, total=total
        )


@contextmanager
def run_progress(source: str) -> Iterator[Callable[[RunStatus], None]]:
    with progress_bar() as show:

        def show_run(run: RunStatus) -> None:
            if run.harvested:
                total = max(run.harvested, run.fetched - run.deleted)
                show(f"{source}: {run.settled:,} of {total:,} records", run.settled, total)
            else:
                show(f"{source}: {run.fetched:,} harvested. {run.waiting or ''}", 0, None)

        show(source, 0, None)
        yield show_run


@contextmanager
def task_progress() -> Iterator[Callable[[Task], None]]:
    with progress_bar() as show:
        yield lambda task: show(f"{task.kind}: {task.done:,}", task.done, task.total)
