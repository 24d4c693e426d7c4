import re

import pytest
from click.testing import CliRunner
from sqlalchemy import select

from tests.support.desks import PASSWORD, Person
from thapal.cli import main
from thapal.desk.logins import sessions
from thapal.desk.store import tables
from thapal.desk.web import keying, logins, supervising

ROUTES = [
    (method, route.path.replace("{number}", "1"), router)
    for router in (keying.router, logins.router, supervising.router)
    for route in router.routes
    for method in route.methods
    if route.path != "/login"
]


def log_in(office, name, password, address="10.0.0.1"):
    return office.visitor(address).post("/login", data={"name": name, "password": password})


def test_every_page_and_image_needs_a_login(office):
    office.reject("p1")
    visitor = office.visitor()
    visitor.cookies["thapal_session"] = "made-up"
    assert len(ROUTES) > 12
    for method, path, _ in ROUTES:
        response = visitor.request(method, path)
        assert response.status_code == 401 or response.headers["location"] == "/login", path


def test_an_operator_sees_only_the_keying_page_and_their_own_pieces(office):
    office.reject("p1")
    ann, bala, sup = map(office.person, ("ann", "bala", "sup"))
    for method, path, router in ROUTES:
        if router is supervising.router or path == "/people":
            assert ann.client.request(method, path).status_code == 403, path
    ann.wait_for_piece()
    pictures = [person.client.get("/api/pictures/1") for person in (ann, bala, sup)]
    assert [picture.status_code for picture in pictures] == [200, 404, 200]
    assert pictures[0].headers["cache-control"] == "no-store"


def test_a_forged_request_changes_nothing(office):
    sup = office.person("sup")
    for headers in ({"Origin": "http://elsewhere.example"}, {"Sec-Fetch-Site": "same-site"}):
        assert sup.client.post("/logout", headers=headers).status_code == 403
        form = {"name": "ann", "password": PASSWORD}
        assert office.visitor().post("/login", data=form, headers=headers).status_code == 403
    for token in ("", office.person("sup").token):
        sup.client.headers["X-Form-Token"] = token
        for method, path, _ in ROUTES:
            assert method == "GET" or sup.client.post(path, json={"tab": "a"}).status_code == 403, path
    assert sup.client.get("/report").status_code == 200
    assert office.visitor().post("/login", content=b"x" * 40_000).status_code == 413


def test_the_cookie_is_hidden_from_scripts_and_the_store_holds_no_secret(office):
    response = log_in(office, " Ann ", PASSWORD)
    assert re.search("HttpOnly.*SameSite=strict", response.headers["set-cookie"])
    with office.store.reading() as connection:
        kept = str([connection.execute(select(table)).all() for table in (tables.users, tables.sessions)])
    assert "$argon2id$" in kept
    assert PASSWORD not in kept
    assert response.cookies["thapal_session"] not in kept


def test_attempts_are_limited_without_locking_out_other_computers(office):
    for name in ("ann", "nobody"):
        assert [log_in(office, name, "wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert log_in(office, "ann", PASSWORD).status_code == 429
    assert log_in(office, "ann", PASSWORD, "10.0.0.2").status_code == 303
    office.now += sessions.ATTEMPTS_MS
    assert log_in(office, "ann", PASSWORD).status_code == 303


def test_guesses_from_many_computers_or_at_many_names_are_limited_too(office, monkeypatch):
    monkeypatch.setattr(sessions, "MOST_FOR_NAME", 2)
    monkeypatch.setattr(sessions, "MOST_AT_ADDRESS", 2)
    assert [log_in(office, "ann", "x", f"10.0.1.{n}").status_code for n in range(3)] == [401, 401, 429]
    assert [log_in(office, name, "x").status_code for name in ("a", "\0", "c")] == [401, 401, 429]


@pytest.mark.parametrize("end", ["logout", "time", "password", "remove"])
def test_a_session_ends(office, end):
    ann = office.person("ann")
    cookies = dict(ann.client.cookies)
    if end == "logout":
        ann.client.post("/logout")
    elif end == "time":
        office.now += sessions.SESSION_MS
    else:
        form = {"name": "ann", "change": end, "password": "another good one"}
        office.person("sup").client.post("/people", data=form).raise_for_status()
    ann.client.cookies = cookies
    assert ann.client.get("/api/matches?text=j").status_code == 401


def test_a_person_changes_their_password_by_giving_the_old_one(office):
    ann, new = office.person("ann"), {"new": "another good one", "again": "another good one"}
    assert ann.client.post("/password", data={"old": "wrong", **new}).status_code == 400
    assert ann.client.post("/password", data={"old": PASSWORD, **new}).status_code == 303
    assert [log_in(office, "ann", word).status_code for word in (PASSWORD, new["new"])] == [401, 303]


def test_users_are_managed_from_the_command_line(office):
    def users(*arguments, password="", status=0):
        environment = {"THAPAL_DATABASE": office.database}
        result = CliRunner().invoke(main, ["users", *arguments], f"{password}\r\n", environment, False)
        assert result.exit_code == status, result.output
        return result.output

    assert "10 to 200 characters" in users("add", "devi", password="short", status=1)
    assert "cannot be a user's name" in users("add", "de vi", password=PASSWORD, status=1)
    assert "already" in users("add", "Ann", password=PASSWORD, status=1)
    assert "no user 'devi'" in users("remove", "devi", status=1)
    users("add", "Devi", password=PASSWORD)
    users("password", "devi", password="மறைவான சொற்கள் சில")
    users("role", "devi", "supervisor")
    users("remove", "ann")
    assert re.findall(r"(\w+)$", users("list"), re.MULTILINE) == ["bala", "chitra", "devi", "sup"]
    assert Person(office.visitor(), "devi", "மறைவான சொற்கள் சில").client.get("/people").status_code == 200
