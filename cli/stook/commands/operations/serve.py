"""Defines `stook serve` and `stook service`, which run all the services or one."""

from typing import Annotated

import typer

from stook.commands import HERE, LOOPBACK, PORT, SERVICES, HubOption, PortOption, ServiceName
from stook.output.terminal import complain
from stook_records.errors import InvalidError

HostOption = Annotated[
    str, typer.Option(envvar="STOOK_HOST", metavar="HOST", help="The address to listen on.")
]


def serve(host: HostOption = LOOPBACK, port: PortOption = PORT, hub: HubOption = HERE) -> None:
    """Serve the console, the feeds and the APIs, with every service in one program.

    Example: stook serve --port 8080
    """
    from stook.wiring.program import open_program
    from stook.wiring.server import announce, is_loopback, listen, serve_forever

    with open_program(hub) as program:
        if not is_loopback(host) and program.token_cache.is_empty():
            raise InvalidError(
                f"Other machines can reach {host}, so Stook needs a user or a token first: "
                "stook user create NAME --role admin"
            )
        with listen(host, port) as listener, program.run_in_background(True):
            announce(listener)
            if program.token_cache.is_empty():
                complain(
                    "Nobody has to sign in yet. Before you put a proxy in front: "
                    "stook user create NAME --role admin"
                )
            serve_forever(program, listener)


def service(
    name: Annotated[
        ServiceName, typer.Argument(metavar="NAME", help=f"One of: {', '.join(SERVICES)}.")
    ],
    host: HostOption = LOOPBACK,
    port: PortOption = PORT,
    hub: HubOption = HERE,
) -> None:
    """Run one service. On a cluster, only the harvester needs the hub.

    Example: stook service transformer --port 8003
    """
    from stook.wiring.program import open_program
    from stook.wiring.server import listen, serve_forever

    with (
        open_program(hub, name) as program,
        listen(host, port) as listener,
        program.run_in_background(True),
    ):
        serve_forever(program, listener)
