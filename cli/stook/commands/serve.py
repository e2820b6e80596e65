"""`stook serve`."""

from stook.commands import HERE, PORT, HubOption, PortOption


def serve(port: PortOption = PORT, hub: HubOption = HERE) -> None:
    """Serve the feeds and the APIs, with every service in one program.

    Example: stook serve --port 8080
    """
    from stook.program import open_program
    from stook.server import listen, serve_forever

    with open_program(hub) as program, listen(port) as listener, program.working():
        serve_forever(program.app, listener)
