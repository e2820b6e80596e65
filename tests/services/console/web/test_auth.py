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
from tests.support.names import unique_name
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
LARGE_FILE = {"file": ("large.xml", b" " * STRANGERS_BYTES)}


@pytest.fixture(scope="module")
def staffed(tmp_path_factory):
    """A hub with a user of each role, and how it answered while it had none."""
    with serving(tmp_path_factory.mktemp("staffed")) as site:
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


@pytest.fixture
def viewer_name(staffed):
    """A new user, whose sessions and password a test may change."""
    name = unique_name("user")
    staffed.api.post("console", "users", name=name, role="viewer", password=PASSWORD)
    return name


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


def test_with_no_users_only_this_machines_own_pages_get_in(staffed):
    statuses = {name: each.status_code for name, each in staffed.while_open.items()}
    assert statuses == {"own": 200, "rebound": 303, "proxied": 303, "forged": 403}


def test_whoever_adds_the_first_user_is_signed_in(staffed):
    assert staffed.admin.is_signed_in


def test_once_there_are_users_a_visitor_is_sent_to_sign_in(staffed):
    assert Visitor(staffed).get("/people").headers["location"] == "/sign-in?then=%2Fpeople"


def test_passwords_are_stored_only_as_salted_hashes(staffed):
    hashes = {row.password for row in execute(staffed, select(users))}
    assert len(hashes) >= 3
    assert all(each.startswith("$argon2id$") for each in hashes)


def test_a_sessions_secret_is_not_stored(staffed):
    assert staffed.token not in str(execute(staffed, select(sessions)))


@pytest.fixture(scope="module")
def guesser(staffed):
    """A visitor who has tried an unknown name once, and a wrong password five times."""
    visitor = Visitor(staffed, "192.0.2.2")
    names = ["nobody", *["viewer"] * 5]
    visitor.answers = {words(visitor.sign_in(name, "wrong")) for name in names}
    return visitor


def test_a_wrong_name_and_a_wrong_password_get_the_same_answer(guesser):
    [answer] = guesser.answers
    assert "The name or the password is wrong." in answer


def test_after_five_wrong_tries_even_the_right_password_is_refused(guesser):
    assert guesser.sign_in("VIEWER").status_code == 429
    assert not guesser.is_signed_in


@pytest.mark.usefixtures("guesser")
def test_after_wrong_tries_the_user_still_gets_a_session_at_another_address(staffed):
    cookie = Visitor(staffed, "192.0.2.3").sign_in("Viewer").headers["set-cookie"]
    assert re.match(r"stook_session=.*HttpOnly.*SameSite=lax", cookie)


def test_the_redirect_after_signing_in_never_leaves_the_site(staffed):
    elsewhere = ["//other.example", "/\\other.example", "https://other.example", "/\t/other"]
    for then, expected in {"/review?q=a": "/review?q=a", **dict.fromkeys(elsewhere, "/")}.items():
        assert Visitor(staffed).sign_in("viewer", then=then).headers["location"] == expected


def test_signing_out_ends_that_session_and_no_other(staffed, viewer_name):
    leaving, old = signed_in(staffed, viewer_name), signed_in(staffed, viewer_name)
    secret = leaving.cookies["stook_session"]
    leaving.send_form("/sign-out")
    leaving.cookies["stook_session"] = secret
    assert not leaving.is_signed_in
    bearer = {"Authorization": f"Bearer {secret}"}
    wait_for(lambda: leaving.get("/api/v1/harvester/runs", headers=bearer).status_code == 401)
    assert old.is_signed_in


def test_a_session_expires(staffed, viewer_name):
    old = signed_in(staffed, viewer_name)
    assert old.is_signed_in
    execute(staffed, update(sessions).filter_by(user=viewer_name).values(expires=datetime.now(UTC)))
    assert not old.is_signed_in


def test_a_new_password_needs_the_old_one_and_ten_characters(staffed, viewer_name):
    changing = signed_in(staffed, viewer_name)
    assert "is wrong" in words(changing.send_form("/account", old="guess", password="x" * 10))
    assert "at least 10" in words(changing.send_form("/account", old=PASSWORD, password="x"))


def test_a_new_password_ends_the_users_other_sessions(staffed, viewer_name):
    changing, other = signed_in(staffed, viewer_name), signed_in(staffed, viewer_name)
    changing.send_form("/account", old=PASSWORD, password="x" * 10)
    assert (changing.is_signed_in, other.is_signed_in) == (True, False)


def test_removing_a_user_ends_their_session(staffed, viewer_name):
    removed = signed_in(staffed, viewer_name)
    staffed.admin.send_form(f"/people/users/{viewer_name}", action="remove")
    assert not removed.is_signed_in


def test_a_viewer_is_shown_no_form_that_changes_the_hub(staffed):
    viewer = signed_in(staffed, "viewer")
    for path in ("/", "/review", "/fields", "/publish", "/feeds", "/tasks"):
        shown = viewer.get(path)
        assert (shown.status_code, shown.text.count('method="post"')) == (200, 1)  # To sign out.


def test_a_viewer_reads_a_crosswalk_and_is_offered_no_change(staffed):
    staffed.records("mapped", [], transform={"keep.toml": '[fields]\ntype = { clean = "type" }'})
    shown = words(signed_in(staffed, "viewer").get("/sources/mapped/crosswalk"))
    assert ('clean = "type"' in shown, "Save" in shown) == (True, False)


def test_a_viewer_may_change_nothing(staffed, page_routes):
    viewer = signed_in(staffed, "viewer")
    form = {"csrf": viewer.csrf()}
    changing = set(page_routes["POST"]) - FOR_ANYONE - {"/account"}
    assert len(changing) > 15
    for path in changing:
        assert "and yours is viewer" in words(viewer.post(filled(path), data=form)), path


def test_an_editor_may_not_change_users_or_tokens(staffed, page_routes):
    editor = signed_in(staffed, "editor")
    paths = [path for path in page_routes["POST"] if path.startswith("/people")]
    assert paths
    for path in paths:
        assert "and yours is editor" in words(editor.send_form(filled(path))), path


def test_no_form_works_without_its_token_or_from_elsewhere(staffed, page_routes):
    admin, own = staffed.admin, {"csrf": staffed.admin.csrf()}
    for form, headers, reason in [
        ({}, {}, "has expired"),
        ({"csrf": Visitor(staffed).csrf()}, {}, "has expired"),
        (own, {"Origin": "https://other.example"}, "another web site"),
        (own, {"Origin": "null"}, "another web site"),
        (own, {"Origin": staffed.url, "Host": "other.example"}, "another web site"),
        (own, {"Sec-Fetch-Site": "same-site"}, "another web site"),
    ]:
        for path in page_routes["POST"]:
            refusal = admin.post(filled(path), data=form, headers=headers)
            assert (refusal.status_code, reason in words(refusal)) == (403, True), path


def test_a_stranger_is_sent_to_sign_in_from_every_page_but_the_checker(staffed, page_routes):
    stranger = Visitor(staffed, "192.0.2.4")
    form = {"csrf": stranger.csrf()}
    for method, paths in page_routes.items():
        for path in set(paths) - FOR_ANYONE:
            answer = stranger.request(method, filled(path), data=form)
            assert answer.headers["location"].startswith("/sign-in"), path


def test_a_stranger_cannot_see_or_use_rules_that_are_not_public(staffed):
    stranger = Visitor(staffed, "192.0.2.4")
    assert "inner" in staffed.admin.get("/checker").text
    assert "inner" not in stranger.get("/checker").text
    assert stranger.get("/checker/inner").status_code == 404
    assert stranger.send_form("/checker", FILE, rules="inner").status_code == 404


def test_a_stranger_can_read_public_rules(staffed):
    stranger = Visitor(staffed, "192.0.2.4")
    assert "Add a title." in words(stranger.get("/checker/open"))


def test_a_stranger_can_check_a_file_and_download_the_findings(staffed):
    checked = Visitor(staffed, "192.0.2.4").send_form("/checker", FILE, rules="open")
    assert "Line 1. Add a title. Be brief." in words(checked)
    assert b"Add a title." in base64.b64decode(re.search('base64,(.*?)"', checked.text)[1])


def test_the_checker_refuses_a_strangers_large_file(staffed):
    stranger = Visitor(staffed, "192.0.2.7")
    assert stranger.send_form("/checker", LARGE_FILE, rules="open").status_code == 413


def test_the_checker_limits_the_rate_of_each_address(staffed):
    stranger = Visitor(staffed, "192.0.2.5")
    stranger.send_form("/checker", LARGE_FILE, rules="open")  # A refused file does not count.
    statuses = [stranger.get("/checker/open").status_code for _ in range(20)]
    assert statuses == [200] * 20
    assert stranger.send_form("/checker", FILE, rules="open").status_code == 429
    assert (
        Visitor(staffed, "192.0.2.6").send_form("/checker", FILE, rules="open").status_code == 200
    )


@pytest.mark.parametrize("path", ["/", "/sign-in", "/nowhere", "/runs/x", "/static/stook.svg"])
def test_every_answer_has_a_strict_policy(staffed, path):
    policy = staffed.admin.get(path).headers["content-security-policy"]
    rules = dict(each.split(" ", 1) for each in policy.split("; "))
    assert rules["default-src"] == rules["frame-ancestors"] == rules["base-uri"] == "'none'"
    assert rules["script-src"] == rules["style-src"] == rules["form-action"] == "'self'"


@pytest.fixture
def user(staffed, monkeypatch):
    """Runs `stook user`. `typed` is the password on standard input."""

    def user(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{typed}\n"))
        return staffed.remote("user", *arguments)

    return user


def test_stook_user_refuses_a_short_password(user):
    assert "at least 10 characters" in user("create", "hasty", typed="short").err


def test_stook_user_refuses_a_name_that_differs_only_in_case(user):
    assert user("create", "Intern", typed="the first phrase").status == 0
    assert "already" in user("create", "intern", typed=PASSWORD).err


def test_stook_user_changes_a_password(staffed, user, viewer_name):
    assert user("change", viewer_name, typed="another long phrase").status == 0
    assert Visitor(staffed).sign_in(viewer_name, "another long phrase").status_code == 303


def test_stook_user_changes_a_role_and_ends_the_users_sessions(staffed, user, viewer_name):
    visitor = signed_in(staffed, viewer_name)
    assert user("change", viewer_name, "--role", "editor").status == 0
    assert not visitor.is_signed_in
    assert {e["name"]: e["role"] for e in user("list", "--json").lines}[viewer_name] == "editor"


def test_stook_user_removes_a_user(user, viewer_name):
    assert user("remove", viewer_name).status == 0
    assert viewer_name not in user("list").out


def test_stook_user_keeps_the_last_admin(user):
    for last_admin in (("remove", "admin"), ("change", "admin", "--role", "viewer")):
        assert "needs a user who is an admin" in user(*last_admin).err
