"""The options that say which records a command is about."""

import time
from typing import Annotated, Literal

import typer

from stook.output.terminal import progress_bar
from stook_client.http import Api, Json
from stook_records.errors import InvalidError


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
EnvOption = Annotated[Literal["dev", "prod"], typer.Option(help="The environment.")]
RunOption = Annotated[str | None, typer.Option(metavar="ID", help="A run's records instead.")]
Stage = Literal["harvested", "published"]
StageOption = Annotated[Stage, typer.Option(help="harvested is the last harvest, before any rule.")]

_POLL_SECONDS = 0.1


def scope_of(api: Api, source: str | None, env: str, run: str | None, stage: Stage) -> Json:
    """For the indexer. The harvested stage needs services that are at work."""
    if stage == "published":
        return {"environment": env, "source": source, "run": run}
    if run or not source:
        raise InvalidError(
            "--stage harvested is about one source's last harvest. Name it, and no run."
        )
    status = api.get("harvester", "sources", source, "harvested")
    with progress_bar() as show:
        while status["status"] == "running":
            show(
                f"Indexing the harvest of {source}", status["settled"], status["harvested"] or None
            )
            time.sleep(_POLL_SECONDS)
            status = api.get("harvester", "runs", status["run"])
    if status["status"] != "done":
        raise InvalidError(
            f"The harvest could not be indexed: {status['error'] or 'it was stopped'}"
        )
    return {"run": status["run"]}
