"""Operators and supervisors. There is none until somebody adds one."""

import re
import secrets
import threading
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import delete, insert, select, update

from thapal.desk.store import Store
from thapal.desk.store.tables import login_attempts, sessions, users
from thapal.errors import ThapalError

SHORTEST_PASSWORD = 10
LONGEST_PASSWORD = 200
_NAME = re.compile(r"[a-z0-9][a-z0-9._@-]{0,63}")
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)  # Argon2id, as OWASP advises
_hashing = threading.Semaphore(2)  # a flood of logins must not take the processor from keying


class AccountError(ThapalError):
    """A name or password cannot be used."""


class UserRole(StrEnum):
    OPERATOR = "operator"
    SUPERVISOR = "supervisor"


@dataclass(frozen=True)
class User:
    name: str
    role: UserRole


def plain_name(name: str) -> str:
    return name.strip().lower()


def is_name(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def add_user(store: Store, name: str, role: UserRole, password: str) -> User:
    if not is_name(name := plain_name(name)):
        raise AccountError(
            f"{name!r} cannot be a user's name: use up to 64 letters a to z, digits and . _ - @, "
            "starting with a letter or digit"
        )
    row = {"name": name, "role": role, "password_hash": _hash(name, password)}
    with store.writing() as connection:
        if connection.scalar(select(users.c.name).where(users.c.name == name)):
            raise AccountError(f"there is already a user {name}")
        connection.execute(insert(users), row)
    return User(name, role)


def set_password(store: Store, name: str, password: str) -> None:
    """Also logs the user out everywhere, and forgets failed attempts."""
    _change(store, name, {"password_hash": _hash(plain_name(name), password)})


def set_role(store: Store, name: str, role: UserRole) -> None:
    _change(store, name, {"role": role})


def remove_user(store: Store, name: str) -> None:
    """The name stays in the ledger."""
    _change(store, name, None)


def list_users(store: Store) -> list[User]:
    with store.reading() as connection:
        return [
            User(row.name, UserRole(row.role)) for row in connection.execute(select(users).order_by("name"))
        ]


def is_password(password: str, password_hash: str | None) -> bool:
    """Takes as long when there is no such user, so that the time does not tell which names exist."""
    try:
        with _hashing:
            _hasher.verify(password_hash or _decoy(), _encoded(password))
    except (VerificationError, InvalidHashError):
        return False
    return password_hash is not None


def _change(store: Store, name: str, values: dict[str, str] | None) -> None:
    name = plain_name(name)
    statement = delete(users) if values is None else update(users).values(values)
    with store.writing() as connection:
        if not is_name(name) or not connection.execute(statement.where(users.c.name == name)).rowcount:
            raise AccountError(f"there is no user {name!r}")
        connection.execute(delete(sessions).where(sessions.c.name == name))
        connection.execute(delete(login_attempts).where(login_attempts.c.name == name))


def _hash(name: str, password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise AccountError(f"a password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters")
    if plain_name(password) == name or len(set(password)) < 4:
        raise AccountError("that password is too easy to guess; a few unrelated words make a good one")
    with _hashing:
        return _hasher.hash(_encoded(password))


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they compose one letter."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return _hasher.hash(secrets.token_bytes())
