"""Builds the console from its parts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from stook_client.client import Client
from stook_console.accounts.sessions import Sessions
from stook_console.accounts.tokens import Tokens
from stook_console.accounts.users import Users
from stook_console.api import EXAMPLES, routes
from stook_console.tables import metadata
from stook_runtime.database.migrating import migrate
from stook_runtime.service import Context, Part, PeriodicJob, Service, Work


def build(context: Context, client_for: Callable[[str], Client]) -> Service:
    """`client_for` returns a client of the other services that uses a given token."""
    database, bus = context.database, context.bus
    migrate(database, Path(__file__).with_name("migrations"), metadata)
    tokens, users, sessions = Tokens(database, bus), Users(database, bus), Sessions(database, bus)

    def restore_access() -> None:
        """Publishes every token again, in case Kafka has lost `stook.access`."""
        tokens.publish_all()
        if users.exist():
            users.require_tokens()

    return Service(
        name="console",
        context=context,
        summary="Users, API tokens, and a record's whole history",
        queries=Part(
            [routes(tokens, users, lambda: client_for(sessions.own("console", "viewer")))], EXAMPLES
        ),
        work=lambda: Work(periodic_jobs=[PeriodicJob(restore_access, 3600)]),
        tools=partial(_tools, context, users, sessions, client_for),
    )


def _tools(
    context: Context, users: Users, sessions: Sessions, client_for: Callable[[str], Client]
) -> Part:
    from stook_console.accounts.throttles import Throttles
    from stook_console.web import Site, pages

    return Part(pages=pages(Site(users, sessions, Throttles(context.database), client_for)))
