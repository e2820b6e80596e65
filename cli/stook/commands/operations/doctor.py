"""`stook doctor`."""

from collections.abc import Iterator
from pathlib import Path

import typer

from stook.commands import HERE, SERVICES, HubOption, JsonOption, UrlOption
from stook.output.terminal import tell
from stook.wiring.connect import connect
from stook_client.http import Api, Json
from stook_records import StookError


def doctor(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """Name whatever is unreachable or misconfigured.

    Example: stook doctor --url https://hub.example.org
    """
    well = True
    for each in _examine(url or hub):
        well &= not each["problem"]
        name = " ".join(filter(None, [each["service"], each["check"]]))
        line = f"PROBLEM  {name}: {each['problem']}" if each["problem"] else f"ok       {name}"
        tell(each, line, json)
    if not well:
        raise typer.Exit(1)


def _examine(place: Path | str) -> Iterator[Json]:
    if isinstance(place, Path):
        from stook.commands.operations.doctor_checks import examine_backends

        # No service can start without these, so they are asked directly.
        found = [{"service": None, **each} for each in examine_backends(place)]
        yield from found
        if any(each["problem"] for each in found):
            return
    try:
        with connect(place) as api:
            for service in SERVICES:
                yield from ({"service": service, **each} for each in _ask(api, service))
    except StookError as error:
        yield {"service": None, "check": "start", "problem": str(error)}


def _ask(api: Api, service: str) -> list[Json]:
    try:
        return list(api.get(service, "checks"))
    except StookError as error:
        return [{"check": "API", "problem": str(error)}]
