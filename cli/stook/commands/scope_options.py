"""Defines the options that choose which records a command is about."""

import time
from typing import Annotated, Literal

import typer

from stook.output.progress import progress_bar
from stook_client.client import Client
from stook_client.models.indexer.search import Scope
from stook_records.errors import InvalidError
from stook_records.feeds import Environment


def _check_pairs(pairs: list[str] | None) -> list[str] | None:
    if any("=" not in pair.strip("=") for pair in pairs or []):
        raise typer.BadParameter("write it as FIELD=VALUE.")
    return pairs


WhereOption = Annotated[
    list[str] | None,
    typer.Option(metavar="FIELD=VALUE", callback=_check_pairs, help="An exact value. May repeat."),
]
MissingOption = Annotated[
    list[str] | None, typer.Option(metavar="FIELD", help="A field to lack. May repeat.")
]
EnvOption = Annotated[Environment, typer.Option(help="The environment.")]
RunOption = Annotated[str | None, typer.Option(metavar="ID", help="A run's records instead.")]
Stage = Literal["harvested", "published"]
StageOption = Annotated[Stage, typer.Option(help="harvested is the last harvest, before any rule.")]

_POLL_SECONDS = 0.1


def scope_of(
    client: Client, source: str | None, env: Environment, run: str | None, stage: Stage
) -> Scope:
    """Returns the scope to give the indexer. For the harvested stage, connect with `work`."""
    if stage == "published":
        return Scope.model_construct(environment=env, source=source, run=run)
    if run or not source:
        raise InvalidError(
            "--stage harvested is about one source's last harvest. Name it, and no run."
        )
    status = client.harvester.index_harvest(source)
    with progress_bar() as show:
        while status.status == "running":
            show(f"Indexing the harvest of {source}", status.settled, status.harvested or None)
            time.sleep(_POLL_SECONDS)
            status = client.harvester.run(status.run)
    if status.status != "done":
        raise InvalidError(f"The harvest could not be indexed: {status.error or 'it was stopped'}")
    return Scope(run=status.run)
