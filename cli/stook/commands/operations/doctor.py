"""Defines `stook doctor`, which names whatever is unreachable or misconfigured."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import typer

from stook.commands import HERE, SERVICES, HubOption, JsonOption, UrlOption
from stook.output.terminal import tell
from stook.wiring.connect import connect
from stook_client.client import Client
from stook_client.models.health import Diagnosis
from stook_records import StookError


@dataclass(frozen=True, slots=True)
class _Outcome:
    """The result of one check. `service` is None for the settings and the back ends."""

    service: str | None
    check: str
    problem: str | None


def doctor(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """Name whatever is unreachable or misconfigured.

    Example: stook doctor --url https://hub.example.org
    """
    healthy = True
    for each in _examine(url or hub):
        healthy &= not each.problem
        name = " ".join(filter(None, [each.service, each.check]))
        line = f"PROBLEM  {name}: {each.problem}" if each.problem else f"ok       {name}"
        tell(each, line, json)
    if not healthy:
        raise typer.Exit(1)


def _examine(place: Path | str) -> Iterator[_Outcome]:
    if isinstance(place, Path):
        from stook.commands.operations.doctor_checks import examine_backends

        # No service can start without these, so they are asked directly.
        found = [_Outcome(None, each.check, each.problem) for each in examine_backends(place)]
        yield from found
        if any(each.problem for each in found):
            return
    try:
        with connect(place) as client:
            for service in SERVICES:
                yield from (
                    _Outcome(service, each.check, each.problem) for each in _ask(client, service)
                )
    except StookError as error:
        yield _Outcome(None, "start", str(error))


def _ask(client: Client, service: str) -> list[Diagnosis]:
    try:
        return client.service(service).checks()
    except StookError as error:
        return [Diagnosis("API", str(error))]
