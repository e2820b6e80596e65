"""Lists and changes users and API tokens."""

import re

from fastapi import Response

from stook_client.models.tokens import IssuedToken
from stook_client.models.users import USER_NAME
from stook_console.web.auth import Admin, Visitor
from stook_console.web.choices import ROLES, one_of
from stook_console.web.page_routes import Part
from stook_console.web.pages.sign_in import signed_in
from stook_records.errors import ConflictError, InvalidError
from stook_records.events import Role

part = Part()


@part.get("/people")
def show_people(visitor: Admin) -> Response:
    return _people(visitor)


@part.post("/people/users")
def create_user(visitor: Admin) -> Response:
    name, password = visitor.text("name"), visitor.text("password")
    if not re.fullmatch(USER_NAME, name):
        return _people(visitor, error="A name has letters, digits and . @ + - with no spaces.")
    try:
        user = visitor.client.console.create_user(name, _role(visitor), password)
    except (InvalidError, ConflictError) as error:
        return _people(visitor, error=str(error))
    response = visitor.go("/people", f"{user.name} can now sign in.")
    return response if visitor.user else signed_in(visitor, user, response)


@part.post("/people/users/{name}")
def change_user(name: str, visitor: Admin) -> Response:
    if visitor.text("action") == "remove":
        visitor.client.console.remove_user(name)
        return visitor.go("/people", f"{name} is removed.")
    visitor.client.console.change_user(name, _role(visitor), visitor.text("password") or None)
    return visitor.go("/people", f"{name} is changed, and must sign in again.")


@part.post("/people/tokens")
def issue_token(visitor: Admin) -> Response:
    issued = visitor.client.console.issue_token(visitor.text("name"), _role(visitor))
    return _people(visitor, issued=issued)


@part.post("/people/tokens/{token}")
def revoke_token(token: str, visitor: Admin) -> Response:
    revoked = visitor.client.console.revoke_token(token)
    return visitor.go("/people", f"The token for {revoked.name} is revoked.")


def _people(
    visitor: Visitor, error: str | None = None, issued: IssuedToken | None = None
) -> Response:
    console = visitor.client.console
    users, tokens = list(console.users()), list(console.tokens())
    return visitor.page("people.html", users=users, tokens=tokens, error=error, issued=issued)


def _role(visitor: Visitor) -> Role:
    return one_of(ROLES, visitor.text("role"), "role")
