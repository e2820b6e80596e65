"""Defines `stook token`, which issues, lists and revokes API tokens."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import Cell, complain, emit, say, show_list, tell
from stook.wiring.connect import connect
from stook_client.as_json import timestamp
from stook_client.models.tokens import Token
from stook_records.events import Role

commands = typer.Typer(help="Issue, list and revoke API tokens.", no_args_is_help=True)


@commands.command()
def create(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Who or what it is for.")],
    role: Annotated[Role, typer.Option()] = "viewer",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Issue a token and print it, this once.

    Example: stook token create catalogue --role editor
    """
    with connect(url or hub) as client:
        token = client.console.issue_token(name, role)
    if json:
        emit(token)
    else:
        complain(f"This is the token {token.id}, with the role {role}. It is shown only once.")
        say(token.token)


@commands.command("list")
def list_tokens(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """List the tokens, without their secrets.

    Example: stook token list
    """
    with connect(url or hub) as client:
        columns = ["id", "name", "role", "issued", "revoked"]
        show_list(client.console.tokens(), columns, _row, "There are no tokens.", json)


@commands.command()
def revoke(
    token_id: Annotated[str, typer.Argument(metavar="ID")],
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Revoke a token.

    Example: stook token revoke 5f0c9a31
    """
    with connect(url or hub) as client:
        token = client.console.revoke_token(token_id)
    tell(token, f"The token {token.id}, for {token.name}, is revoked.", json)


def _row(token: Token) -> list[Cell]:
    revoked = timestamp(token.revoked) if token.revoked else None
    return [token.id, token.name, token.role, timestamp(token.issued), revoked]
