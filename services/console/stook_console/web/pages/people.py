"""Users and API tokens."""

import re

from fastapi import Response

from stook_client.models.accounts import USER_NAME, User
from stook_console.web.auth import Admin, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.pages.sign_in import signed_in
from stook_records.errors import ConflictError, InvalidError

part = Part()


@part.get("/people")
def show_people(visitor: Admin) -> Response:
    return _people(visitor)


@part.post("/people/users")
def create_user(visitor: Admin) -> Response:
    asked = {name: visitor.text(name) for name in ("name", "role", "password")}
    if not re.fullmatch(USER_NAME, asked["name"]):
        return _people(visitor, error="A name has letters, digits and . @ + - with no spaces.")
    try:
        user = User(**visitor.api.post("console", "users", **asked))
    except (InvalidError, ConflictError) as error:
        return _people(visitor, error=str(error))
    response = visitor.go("/people", f"{user.name} can now sign in.")
    return response if visitor.user else signed_in(visitor, user, response)


@part.post("/people/users/{name}")
def change_user(name: str, visitor: Admin) -> Response:
    if visitor.text("action") == "remove":
        visitor.api.delete("console", "users", name)
        return visitor.go("/people", f"{name} is removed.")
    role, password = visitor.text("role"), visitor.text("password") or None
    visitor.api.patch("console", "users", name, role=role, password=password)
    return visitor.go("/people", f"{name} is changed, and must sign in again.")


@part.post("/people/tokens")
def issue_token(visitor: Admin) -> Response:
    asked = {name: visitor.text(name) for name in ("name", "role")}
    return _people(visitor, issued=visitor.api.post("console", "tokens", **asked))


@part.post("/people/tokens/{token}")
def revoke_token(token: str, visitor: Admin) -> Response:
    revoked = visitor.api.delete("console", "tokens", token)
    return visitor.go("/people", f"The token for {revoked['name']} is revoked.")


def _people(visitor: Visitor, **more: object) -> Response:
    users, tokens = (list(visitor.api.each("console", each)) for each in ("users", "tokens"))
    return visitor.page("people.html", 200, users=users, tokens=tokens, **more)
