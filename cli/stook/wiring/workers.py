"""Makes the pool of worker processes, and starts it early for a command that makes runs."""

from importlib import import_module
from typing import TYPE_CHECKING

from stook_runtime.process.workers import Workers

if TYPE_CHECKING:  # Each worker imports this module, and has no need of settings.
    from stook_runtime.settings import Settings

_TASK_MODULES = (
    "stook_harvester.runs.compile_rules",
    "stook_validator.worker",
    "stook_transformer.worker",
    "stook_indexer.generations.documents",
)


def new_workers(settings: "Settings") -> Workers:
    return Workers(settings.workers, settings.worker_seconds, settings.worker_megabytes)


def import_tasks(_: None) -> None:
    """Has a new worker import what a run will ask of it."""
    for name in _TASK_MODULES:
        import_module(name)
