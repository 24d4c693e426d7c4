import contextlib
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from tests.support.commands import thapal
from tests.support.office import Office
from thapal.desk.store import open_store
from thapal.desk.store.database import REVISION
from thapal.desk.store.tables import metadata
from thapal.errors import SettingsError


def test_the_migrations_make_exactly_the_tables_that_the_code_uses(office):
    assert office.store.revision() == REVISION
    with office.store.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_store_of_the_first_version_opens_whole(tmp_path, matcher, pictures):
    with contextlib.closing(sqlite3.connect(file := tmp_path / "old.db")) as old:
        old.executescript((Path(__file__).with_name("kept") / "version-1.sql").read_text("utf-8"))
    office = Office(f"sqlite:///{file}", matcher, pictures)
    office.now += 60_000
    assert [keyed["id"] for keyed in office.settle()] == ["answered"]
    office.person("ann").key("kan")
    assert [keyed["id"] for keyed in office.settle()] == ["waiting"]
    assert (office.report()["pieces"], office.trace("RR1")[0]["audit"]) == (4, "right")
    office.store.close()


def test_a_store_from_a_later_release_is_refused(office):
    with office.store.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '99'"))
    with pytest.raises(SettingsError, match="later Thapal"):
        open_store(office.database)


def test_the_default_store_needs_no_setting_up_and_is_private(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert "no desk has used" in thapal("report", status=1).output
    open_store(None).close()
    assert (tmp_path / "thapal" / "desk.db").stat().st_mode & 0o077 == 0
    assert "0 pieces" in thapal("report").output


@pytest.mark.parametrize(
    ("url", "problem"),
    [
        ("desk.db", "cannot be read"),
        ("sqlite://", "SQLite file or PostgreSQL"),
        ("mysql://me:hunter2@127.0.0.1/post", "SQLite file or PostgreSQL"),
        ("postgresql://me:a@hunter2@127.0.0.1/post", "SQLite file or PostgreSQL"),
        ("postgres://me:hunter2@/post?host={}", "cannot use the database"),
        ("sqlite:///{}/text", "not a database"),
    ],
)
def test_a_wrong_address_names_its_fault_and_not_its_password(url, problem, tmp_path):
    (tmp_path / "text").write_text("no database" * 100)
    said = thapal("trace", "p1", status=1, THAPAL_DATABASE=url.format(tmp_path)).output
    assert problem in said
    assert "hunter2" not in said


@pytest.mark.slow
def test_the_desk_loads_no_recognition_and_the_worker_no_desk():
    for module, unwanted in (
        ("desk.server", "numba onnxruntime cv2"),
        ("cli.work", "thapal.desk sqlalchemy"),
    ):
        code = f"import sys, thapal.{module}; print(*set(sys.modules) & set({unwanted!r}.split()), end='')"
        assert subprocess.check_output([sys.executable, "-c", code], text=True) == ""
