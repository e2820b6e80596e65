"""Finds out who makes a request, so that services can record who did what."""

import getpass
from typing import Annotated

from fastapi import Depends, Request

ACTOR = "stook.actor"  # Where authentication leaves a token's name in the request's scope.


async def _actor(request: Request) -> str:
    """A request without a token comes from this machine, and as a rule from this account."""
    return str(request.scope.get(ACTOR) or local_actor())


def local_actor() -> str:
    try:
        return f"{getpass.getuser()} (local)"
    except (KeyError, OSError):  # A container's user may have no name.
        return "local"


Actor = Annotated[str, Depends(_actor)]
