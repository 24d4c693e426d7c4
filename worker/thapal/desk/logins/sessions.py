"""Logging in and out. Attempts and sessions are in the store, so they hold across desks and restarts."""

import hashlib
import secrets

from sqlalchemy import Connection, bindparam, delete, insert, select

from thapal.desk.logins.accounts import User, UserRole, is_name, is_password, plain_name
from thapal.desk.store import Store
from thapal.desk.store.tables import login_attempts, sessions, users
from thapal.errors import ThapalError

SESSION_MS = 12 * 3_600_000  # a long shift
ATTEMPTS_MS = 15 * 60_000
# The limit for a name is the higher one, so that one computer cannot lock a person out of all the others.
MOST_FOR_NAME_AT_ADDRESS = 5
MOST_FOR_NAME = 20
MOST_AT_ADDRESS = 50

_USER = (
    select(users.c.name, users.c.role)
    .join(sessions, sessions.c.name == users.c.name)
    .where(sessions.c.token_hash == bindparam("token_hash"), sessions.c.until_ms > bindparam("now"))
)


class LoginRefused(ThapalError):
    """The name or the password is wrong."""


class TooManyAttempts(LoginRefused):
    """The password was not looked at."""


def log_in(store: Store, name: str, password: str, address: str) -> str:
    """Returns the new session's token. Only its hash is stored."""
    name = plain_name(name) if is_name(plain_name(name)) else ""
    password_hash = _count_attempt(store, name, address)
    is_right, token = is_password(password, password_hash), secrets.token_urlsafe(32)
    if is_right:
        with store.writing() as connection:
            # It may have been changed while it was being checked.
            if _password_hash(connection, name) == password_hash:
                attempts = (login_attempts.c.name == name, login_attempts.c.address == address)
                connection.execute(delete(login_attempts).where(*attempts))
                session = {"token_hash": _digest(token), "name": name, "until_ms": store.now() + SESSION_MS}
                connection.execute(insert(sessions), session)
                return token
    raise LoginRefused("The name or the password is wrong.")


def user_of(store: Store, token: str) -> User | None:
    with store.reading() as connection:
        row = connection.execute(_USER, {"token_hash": _digest(token), "now": store.now()}).first()
    return User(row.name, UserRole(row.role)) if row else None


def log_out(store: Store, token: str) -> None:
    with store.writing() as connection:
        connection.execute(delete(sessions).where(sessions.c.token_hash == _digest(token)))


def form_token(token: str) -> str:
    """What a page sends back to prove that it is ours. Another site cannot work it out."""
    return _digest(f"form {token}")


def _count_attempt(store: Store, name: str, address: str) -> str | None:
    """Counts it before the password is checked, so that guesses sent together are limited too."""
    with store.writing() as connection:
        now, attempts = store.now(), login_attempts.c
        connection.execute(delete(login_attempts).where(attempts.unix_ms <= now - ATTEMPTS_MS))
        earlier = connection.execute(
            select(login_attempts).where((attempts.name == name) | (attempts.address == address))
        ).all()
        if (
            sum(row.name == name and row.address == address for row in earlier) >= MOST_FOR_NAME_AT_ADDRESS
            or sum(row.name == name for row in earlier) >= MOST_FOR_NAME
            or sum(row.address == address for row in earlier) >= MOST_AT_ADDRESS
        ):
            raise TooManyAttempts(
                f"Too many attempts. Wait {ATTEMPTS_MS // 60_000} minutes, "
                "or ask a supervisor for a new password."
            )
        connection.execute(insert(login_attempts), {"name": name, "address": address, "unix_ms": now})
        return _password_hash(connection, name)


def _password_hash(connection: Connection, name: str) -> str | None:
    found: str | None = connection.scalar(select(users.c.password_hash).where(users.c.name == name))
    return found


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
