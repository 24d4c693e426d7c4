"""Logging in and out, changing a password, and the supervisor's list of people."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from thapal.desk.desk import Desk
from thapal.desk.logins import accounts, sessions
from thapal.desk.logins.accounts import AccountError, UserRole
from thapal.desk.logins.sessions import LoginRefused, TooManyAttempts
from thapal.desk.web.guards import COOKIE, Form, LoggedIn, Supervisor, TheDesk
from thapal.desk.web.templating import page

router = APIRouter()


@router.get("/login")
def login_page(request: Request, desk: TheDesk) -> Response:
    return page(request, "login", has_users=bool(accounts.list_users(desk.store)), name_given="")


@router.post("/login")
def log_in(request: Request, desk: TheDesk, form: Form) -> Response:
    name = form.get("name", "")
    try:
        return _enter(request, _checked(request, desk, name, form.get("password", "")))
    except LoginRefused as error:
        status = 429 if isinstance(error, TooManyAttempts) else 401
        has_users = bool(accounts.list_users(desk.store))
        return page(request, "login", status, problem=str(error), has_users=has_users, name_given=name)


@router.post("/logout")
def log_out(request: Request, desk: TheDesk, _: LoggedIn) -> Response:
    sessions.log_out(desk.store, request.cookies[COOKIE])
    response = RedirectResponse("/login", 303)
    response.delete_cookie(COOKIE)
    return response


@router.get("/password")
def password_page(request: Request, _: LoggedIn) -> Response:
    return page(request, "password")


@router.post("/password")
def change_password(request: Request, desk: TheDesk, user: LoggedIn, form: Form) -> Response:
    new = form.get("new", "")
    try:
        sessions.log_out(desk.store, _checked(request, desk, user.name, form.get("old", "")))
        if new != form.get("again"):
            raise AccountError("the two new passwords differ")
        accounts.set_password(desk.store, user.name, new)
    except (LoginRefused, AccountError) as error:
        return page(request, "password", 400, problem=_sentence(error))
    return _enter(request, _checked(request, desk, user.name, new))


@router.get("/people")
def people_page(request: Request, desk: TheDesk, _: Supervisor) -> Response:
    return page(request, "people", people=accounts.list_users(desk.store))


@router.post("/people")
def change_people(request: Request, desk: TheDesk, user: Supervisor, form: Form) -> Response:
    name, password = accounts.plain_name(form.get("name", "")), form.get("password", "")
    try:
        if name == user.name:  # which also keeps at least one supervisor
            raise AccountError("change your own password on the page under your name")
        if form.get("change") == "remove":
            accounts.remove_user(desk.store, name)
            notice = f"Removed {name}."
        elif form.get("change") == "password":
            accounts.set_password(desk.store, name, password)
            notice = f"{name} has a new password."
        else:
            role = UserRole.SUPERVISOR if form.get("role") == UserRole.SUPERVISOR else UserRole.OPERATOR
            accounts.add_user(desk.store, name, role, password)
            notice = f"Added {name}."
    except AccountError as error:
        return page(request, "people", 400, people=accounts.list_users(desk.store), problem=_sentence(error))
    return page(request, "people", people=accounts.list_users(desk.store), notice=notice)


def _checked(request: Request, desk: Desk, name: str, password: str) -> str:
    try:
        return sessions.log_in(desk.store, name, password, request.client.host if request.client else "")
    except LoginRefused:
        desk.metrics.refused_logins.inc()
        raise


def _enter(request: Request, token: str) -> Response:
    response = RedirectResponse("/", 303)
    response.set_cookie(COOKIE, token, httponly=True, samesite="strict", secure=request.url.scheme == "https")
    return response


def _sentence(error: Exception) -> str:
    text = str(error).removesuffix(".")
    return f"{text[0].upper()}{text[1:]}."
