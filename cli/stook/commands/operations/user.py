"""Defines `stook user`, which lists and changes the console's users."""

import sys
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import show_list, tell
from stook.wiring.connect import connect
from stook_records.events import Role

commands = typer.Typer(help="Manage who may sign in to the console.", no_args_is_help=True)

Name = Annotated[str, typer.Argument(metavar="NAME", show_default=False)]


@commands.command()
def create(
    name: Name,
    role: Annotated[Role, typer.Option(help="The first user must be an admin.")] = "viewer",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Add a user. The password is asked for, or read from standard input.

    Example: stook user create metadata --role admin
    """
    with connect(url or hub) as client:
        user = client.console.create_user(name, role, _password())
    tell(user, f"{user.name} can now sign in, as {user.role}.", json)


@commands.command("list")
def list_users(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """List the users.

    Example: stook user list
    """
    with connect(url or hub) as client:
        users = client.console.users()
        show_list(users, ["name", "role"], lambda e: [e.name, e.role], "There are no users.", json)


@commands.command()
def change(
    name: Name,
    role: Annotated[Role | None, typer.Option(help="Without it, the password is changed.")] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Give a user another role, or a new password.

    Example: stook user change metadata
    """
    with connect(url or hub) as client:
        user = client.console.change_user(name, role, None if role else _password())
    tell(user, f"{user.name} is {user.role}, and must sign in again.", json)


@commands.command()
def remove(
    name: Name, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    """Remove a user.

    Example: stook user remove intern
    """
    with connect(url or hub) as client:
        user = client.console.remove_user(name)
    tell(user, f"{user.name} is removed.", json)


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")
