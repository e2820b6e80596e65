"""Who gets in, what each may do, and what another web site can make a browser do."""

import base64
import io
import re
from datetime import UTC, datetime

import pytest
from sqlalchemy import select, update

from stook_console.tables import sessions, users
from stook_console.web.auth import STRANGERS_BYTES
from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.processes import wait_for
from tests.support.sites import serving
from tests.support.visitors import PASSWORD, Visitor, words

RULE_SETS = """
[rule_sets.open]
rules = ["title.sch"]
public = true
[rule_sets.inner]
rules = ["title.sch"]
"""
FOR_ANYONE = {"/sign-in", "/sign-out", "/checker", "/checker/{name}"}
FILE = {"file": ("map.xml", dc("1", title=""))}


@pytest.fixture(scope="module")
def door(tmp_path_factory):
    """A hub with a user of each role, and how it answered while it had none."""
    with serving(tmp_path_factory.mktemp("door")) as site:
        site.write("title.sch", NEEDS_TITLE.replace("<pattern>", "<pattern><p>Be brief.</p>"))
        site.write("hub.toml", (site.folder / "hub.toml").read_text() + RULE_SETS)
        site.admin = admin = Visitor(site)
        first = {"name": "admin", "role": "admin", "password": PASSWORD}
        site.while_open = {
            "own": admin.get("/people"),
            "rebound": admin.get("/people", headers={"Host": "rebound.example"}),
            "proxied": Visitor(site, "192.0.2.1").get("/people"),
            "forged": admin.post("/people/users", data=first),
        }
        admin.send_form("/people/users", **first)
        site.use_token(admin.cookies["stook_session"])
        for role in ("viewer", "editor"):
            admin.send_form("/people/users", name=role, role=role, password=PASSWORD)
        yield site


def signed_in(site, name):
    visitor = Visitor(site)
    assert visitor.sign_in(name).status_code == 303
    return visitor


def filled(path):
    return re.sub(r"{\w+}", "x", path)


def execute(site, statement):
    database = site.backends().database("console")
    with database.write() as connection:
        result = connection.execute(statement)
        rows = result.all() if result.returns_rows else []
    database.close()
    return rows


def test_with_no_users_only_this_machines_own_pages_get_in(door):
    statuses = {name: each.status_code for name, each in door.while_open.items()}
    assert statuses == {"own": 200, "rebound": 303, "proxied": 303, "forged": 403}
    assert door.admin.is_signed_in
    assert Visitor(door).get("/people").headers["location"] == "/sign-in?then=%2Fpeople"


def test_only_hashes_are_stored(door):
    hashes = {row.password for row in execute(door, select(users))}
    assert len(hashes) >= 3
    assert all(each.startswith("$argon2id$") for each in hashes)
    assert door.token not in str(execute(door, select(sessions)))


def test_wrong_tries_run_out_but_do_not_lock_the_user_out_elsewhere(door):
    guesser = Visitor(door, "192.0.2.2")
    answers = {words(guesser.sign_in(name, "wrong")) for name in ["nobody", *["viewer"] * 5]}
    [answer] = answers
    assert "The name or the password is wrong." in answer
    assert guesser.sign_in("VIEWER").status_code == 429
    assert not guesser.is_signed_in
    cookie = Visitor(door, "192.0.2.3").sign_in("Viewer").headers["set-cookie"]
    assert re.match(r"stook_session=.*HttpOnly.*SameSite=lax", cookie)


def test_then_never_leaves_the_site(door):
    elsewhere = ["//other.example", "/\\other.example", "https://other.example", "/\t/other"]
    for then, expected in {"/review?q=a": "/review?q=a", **dict.fromkeys(elsewhere, "/")}.items():
        assert Visitor(door).sign_in("viewer", then=then).headers["location"] == expected


def test_a_session_ends_at_signing_out_with_age_and_with_a_new_password(door):
    door.api.post("console", "users", name="brief", role="viewer", password=PASSWORD)
    leaving, old = signed_in(door, "brief"), signed_in(door, "brief")
    secret = leaving.cookies["stook_session"]
    leaving.send_form("/sign-out")
    leaving.cookies["stook_session"] = secret
    assert not leaving.is_signed_in
    bearer = {"Authorization": f"Bearer {secret}"}
    wait_for(lambda: leaving.get("/api/v1/harvester/runs", headers=bearer).status_code == 401)

    assert old.is_signed_in
    execute(door, update(sessions).filter_by(user="brief").values(expires=datetime.now(UTC)))
    assert not old.is_signed_in

    changing, other = signed_in(door, "brief"), signed_in(door, "brief")
    assert "is wrong" in words(changing.send_form("/account", old="guess", password="x" * 10))
    assert "at least 10" in words(changing.send_form("/account", old=PASSWORD, password="x"))
    changing.send_form("/account", old=PASSWORD, password="x" * 10)
    assert (changing.is_signed_in, other.is_signed_in) == (True, False)
    door.admin.send_form("/people/users/brief", action="remove")
    assert not changing.is_signed_in


def test_a_viewer_changes_nothing_and_an_editor_no_people(door, page_routes):
    viewer, editor = signed_in(door, "viewer"), signed_in(door, "editor")
    form = {"csrf": viewer.csrf()}
    for path in ("/", "/review", "/fields", "/publish", "/feeds", "/tasks"):
        shown = viewer.get(path)
        assert (shown.status_code, shown.text.count('method="post"')) == (200, 1)  # To sign out.
    changing = set(page_routes["POST"]) - FOR_ANYONE - {"/account"}
    assert len(changing) > 15
    for path in changing:
        assert "and yours is viewer" in words(viewer.post(filled(path), data=form)), path
        if path.startswith("/people"):
            assert "and yours is editor" in words(editor.send_form(filled(path))), path


def test_no_form_works_without_its_token_or_from_elsewhere(door, page_routes):
    admin, own = door.admin, {"csrf": door.admin.csrf()}
    for form, headers, reason in [
        ({}, {}, "has expired"),
        ({"csrf": Visitor(door).csrf()}, {}, "has expired"),
        (own, {"Origin": "https://other.example"}, "another web site"),
        (own, {"Origin": "null"}, "another web site"),
        (own, {"Origin": door.url, "Host": "other.example"}, "another web site"),
        (own, {"Sec-Fetch-Site": "same-site"}, "another web site"),
    ]:
        for path in page_routes["POST"]:
            refusal = admin.post(filled(path), data=form, headers=headers)
            assert (refusal.status_code, reason in words(refusal)) == (403, True), path


def test_a_stranger_reaches_only_the_checker_and_its_public_rules(door, page_routes):
    stranger = Visitor(door, "192.0.2.4")
    form = {"csrf": stranger.csrf()}
    for method, paths in page_routes.items():
        for path in set(paths) - FOR_ANYONE:
            answer = stranger.request(method, filled(path), data=form)
            assert answer.headers["location"].startswith("/sign-in"), path
    assert "inner" in door.admin.get("/checker").text
    assert "inner" not in stranger.get("/checker").text
    assert stranger.get("/checker/inner").status_code == 404
    assert stranger.send_form("/checker", FILE, rules="inner").status_code == 404
    assert "Add a title." in words(stranger.get("/checker/open"))
    checked = stranger.send_form("/checker", FILE, rules="open")
    assert "Line 1. Add a title. Be brief." in words(checked)
    assert b"Add a title." in base64.b64decode(re.search('base64,(.*?)"', checked.text)[1])


def test_the_checker_has_limits_on_size_and_rate(door):
    stranger = Visitor(door, "192.0.2.5")
    large = {"file": ("large.xml", b" " * STRANGERS_BYTES)}
    assert stranger.send_form("/checker", large, rules="open").status_code == 413
    statuses = [stranger.get("/checker/open").status_code for _ in range(20)]
    assert statuses == [200] * 20
    assert stranger.send_form("/checker", FILE, rules="open").status_code == 429
    assert Visitor(door, "192.0.2.6").send_form("/checker", FILE, rules="open").status_code == 200


@pytest.mark.parametrize("path", ["/", "/sign-in", "/nowhere", "/runs/x", "/static/stook.svg"])
def test_every_answer_has_a_strict_policy(door, path):
    policy = door.admin.get(path).headers["content-security-policy"]
    rules = dict(each.split(" ", 1) for each in policy.split("; "))
    assert rules["default-src"] == rules["frame-ancestors"] == rules["base-uri"] == "'none'"
    assert rules["script-src"] == rules["style-src"] == rules["form-action"] == "'self'"


def test_stook_user(door, monkeypatch):
    def user(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{typed}\n"))
        return door.remote("user", *arguments)

    assert "at least 10 characters" in user("create", "intern", typed="short").err
    assert user("create", "Intern", typed="the first phrase").status == 0
    assert "already" in user("create", "intern", typed=PASSWORD).err
    assert user("change", "intern", typed=PASSWORD).status == 0
    intern = signed_in(door, "intern")
    assert user("change", "intern", "--role", "editor").status == 0
    assert not intern.is_signed_in
    assert {e["name"]: e["role"] for e in user("list", "--json").lines}["intern"] == "editor"
    assert user("remove", "intern").status == 0
    assert "intern" not in user("list").out
    for last_admin in (("remove", "admin"), ("change", "admin", "--role", "viewer")):
        assert "needs a user who is an admin" in user(*last_admin).err
