"""Opens the database, brings it up to date, and hands out transactions."""

import contextlib
import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pydantic import SecretStr
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, exc, inspect, make_url, text
from sqlalchemy.dialects import postgresql, sqlite

from thapal.errors import SettingsError, ThapalError

REVISION = "1"  # the last migration
PATIENCE_SECONDS = 15  # for a lock, a connection or a silent server
_WRITE_LOCK = 0x7468_6170_616C  # any number that other programs are unlikely to lock
_URL_FORM = "write it as sqlite:////path/to/thapal.db or postgresql://user:password@host/database"


class StoreUnavailable(ThapalError):
    """The database does not answer, or cannot be written. Trying again may work."""


def unix_ms() -> int:
    return time.time_ns() // 1_000_000


class Store:
    """Writers take turns, across every desk. No write takes long, and none can then race another."""

    def __init__(self, url: URL, clock: Callable[[], int] = unix_ms) -> None:
        self.name = url.set(query={}).render_as_string(hide_password=True)
        self.now = clock
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self._engine = _sqlite_engine(url) if self.is_sqlite else _postgresql_engine(url)
        self._turn = threading.Lock()  # SQLite's own waiting sleeps for longer than most writes take

    @contextlib.contextmanager
    def reading(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (exc.IntegrityError, exc.DataError, exc.ProgrammingError):
            raise  # our own mistake, which waiting would not cure
        except (exc.DBAPIError, exc.TimeoutError) as error:
            why = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            raise StoreUnavailable(f"cannot use the database {self.name}: {why}") from None

    @contextlib.contextmanager
    def writing(self) -> Iterator[Connection]:
        if not self._turn.acquire(timeout=PATIENCE_SECONDS):
            raise StoreUnavailable(f"the database {self.name} is too busy")
        try:
            with self.reading() as connection:
                connection.exec_driver_sql(
                    "BEGIN IMMEDIATE" if self.is_sqlite else f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"
                )
                yield connection
                connection.commit()
        finally:
            self._turn.release()

    def forget_deleted(self) -> None:
        """Deleted rows stay in SQLite's log until it is emptied."""
        if self.is_sqlite:
            with self._turn, self.reading() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def migrate(self) -> None:
        if self.revision() == REVISION:
            return
        from alembic import command, config, util  # slow to import, and seldom needed

        settings = config.Config()
        folder = Path(__file__).with_name("migrations")
        settings.set_main_option("script_location", str(folder).replace("%", "%%"))
        try:
            with self.writing() as connection:
                settings.attributes["connection"] = connection
                command.upgrade(settings, "head")
        except util.CommandError:
            raise SettingsError(f"{self.name} was written by a later Thapal; upgrade this one") from None
        except exc.ProgrammingError as error:
            raise SettingsError(
                f"cannot make the tables in {self.name}: {str(error.orig).splitlines()[0]}. "
                "Give the desk a database of its own, and make its user the owner"
            ) from None

    def revision(self) -> str | None:
        with self.reading() as connection:
            if not inspect(connection).has_table("alembic_version"):
                return None
            revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
            return revision

    def close(self) -> None:
        self._engine.dispose()


def open_store(address: SecretStr | str | None, *, create: bool = True) -> Store:
    """Without `create`, a database that no desk has used is an error, as its address is probably wrong."""
    url = _url(address.get_secret_value() if isinstance(address, SecretStr) else address)
    unused = "no desk has used {}. Set THAPAL_DATABASE as it is set for `thapal desk`"
    if url.get_backend_name() == "sqlite" and not (file := Path(str(url.database))).exists():
        if not create:
            raise SettingsError(unused.format(file))
        _create_private(file)
    store = Store(url)
    try:
        if not create and store.revision() is None:
            raise SettingsError(unused.format(store.name))
        store.migrate()
    except ThapalError:
        store.close()
        raise
    return store


def upsert(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An insert that can say what to do on a conflict."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def storable(value: str) -> str:
    """PostgreSQL refuses NUL, and neither database takes half of a surrogate pair."""
    return re.sub("[\0\ud800-\udfff]", lambda found: ascii(found[0])[1:-1], value)


def _url(address: str | None) -> URL:
    if address is None:
        folder = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
        return URL.create("sqlite", database=str(folder / "thapal" / "desk.db"))
    try:
        url = make_url(address)
    except (exc.ArgumentError, ValueError):
        raise SettingsError(f"the database's URL cannot be read; {_URL_FORM}") from None
    if url.get_backend_name() in ("postgres", "postgresql") and "@" not in (url.host or ""):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise SettingsError(f"the database must be an SQLite file or PostgreSQL; {_URL_FORM}")
    return url.set(drivername="sqlite", database=str(Path(str(url.database)).expanduser().absolute()))


def _create_private(file: Path) -> None:
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        file.touch(0o600)
    except OSError as error:
        raise SettingsError(f"cannot create {file}: {error.strerror}. Set THAPAL_DATABASE") from None


def _sqlite_engine(url: URL) -> Engine:
    options = {"timeout": PATIENCE_SECONDS, "isolation_level": None}  # `writing` says when to begin
    engine = create_engine(url, connect_args=options, pool_size=16, max_overflow=48, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # FULL, as a message is acknowledged once it is committed. secure_delete overwrites old images.
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = ON"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _postgresql_engine(url: URL) -> Engine:
    milliseconds = 1000 * PATIENCE_SECONDS
    options = {"connect_timeout": 5, "keepalives_idle": 5, "keepalives_interval": 2}
    options |= {"tcp_user_timeout": milliseconds}
    engine = create_engine(
        url,
        connect_args={name: value for name, value in options.items() if name not in url.query},
        pool_size=10,
        pool_timeout=PATIENCE_SECONDS,
        pool_pre_ping=True,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # A desk that freezes while it has the write lock must not hold up the other desks for long.
        connection.execute(f"SET idle_in_transaction_session_timeout = {milliseconds}")
        connection.commit()

    return engine
