"""`stook token`."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import complain, emit, say, show_list, tell
from stook.wiring.connect import connect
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
    with connect(url or hub) as api:
        token = api.post("console", "tokens", name=name, role=role)
    if json:
        emit(token)
    else:
        complain(f"This is the token {token['id']}, with the role {role}. It is shown only once.")
        say(token["token"])


@commands.command("list")
def list_tokens(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """List the tokens, without their secrets.

    Example: stook token list
    """
    with connect(url or hub) as api:
        columns = ["id", "name", "role", "issued", "revoked"]
        show_list(api.each("console", "tokens"), columns, "There are no tokens.", json)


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
    with connect(url or hub) as api:
        token = api.delete("console", "tokens", token_id)
    tell(token, f"The token {token['id']}, for {token['name']}, is revoked.", json)
