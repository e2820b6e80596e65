"""Signs people in and out, and lets them change their own password."""

import re

from fastapi import Response

from stook_client.models.users import User
from stook_console.web.auth import SESSION_COOKIE, Anyone, Viewer, Visitor
from stook_console.web.page_routes import Part

part = Part()


@part.get("/sign-in")
def show_sign_in(visitor: Anyone, then: str = "") -> Response:
    if visitor.role:
        return visitor.go("/")
    return visitor.page("sign-in.html", then=then, name="", has_users=visitor.site.users.exist())


@part.post("/sign-in")
def sign_in(visitor: Anyone) -> Response:
    name, then = visitor.text("name").strip(), visitor.text("then")
    if not (user := _verify(visitor, name, visitor.text("password"))):
        error = "The name or the password is wrong."
        return visitor.page("sign-in.html", then=then, has_users=True, name=name, error=error)
    return signed_in(visitor, user, visitor.go(then if re.fullmatch(r"/\w[!-~]*", then) else "/"))


def signed_in(visitor: Visitor, user: User, response: Response) -> Response:
    visitor.remember(response, SESSION_COOKIE, visitor.site.sessions.open(user))
    return response


@part.post("/sign-out")
def sign_out(visitor: Anyone) -> Response:
    visitor.site.sessions.close(visitor.session)
    response = visitor.go("/sign-in", "You are signed out.")
    response.delete_cookie(SESSION_COOKIE)
    return response


@part.get("/account")
def show_account(visitor: Viewer) -> Response:
    return visitor.page("account.html") if visitor.user else visitor.go("/people")


@part.post("/account")
def change_password(visitor: Viewer) -> Response:
    if not (user := _verify(visitor, visitor.user or "", visitor.text("old"))):
        return visitor.page("account.html", error="The present password is wrong.")
    user = visitor.site.users.change(user.name, None, visitor.text("password"))
    return signed_in(visitor, user, visitor.go("/", "Your password is changed."))


def _verify(visitor: Visitor, name: str, password: str) -> User | None:
    """Checks a password, with limits on attempts.

    The limit for one name is the highest, so that a stranger cannot easily lock its user out.
    """
    throttles, address, key = visitor.site.throttles, visitor.address, name.lower()
    attempt = throttles.count_attempt(
        {f"both {address} {key}": 5, f"address {address}": 30, f"name {key}": 100}
    )
    if user := visitor.site.users.verify(name, password):
        throttles.forget_attempt(attempt)
    return user
