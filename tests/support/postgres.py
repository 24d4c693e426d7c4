"""A private PostgreSQL on loopback, which a test can kill."""

import contextlib
import os
import secrets
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg

from tests.support.waiting import wait_until
from thapal.demo.node import free_port
from thapal.demo.tether import Tethered


def find_postgres():
    """The folder of its programs, or None."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    found = debian[-1] if debian else shutil.which("initdb")
    return found and Path(found).resolve().parent


class Postgres:
    def __init__(self):
        self._programs = find_postgres()
        self._folder = Path(tempfile.mkdtemp(prefix="thapal-postgres-"))
        self._data = self._folder / "data"
        self._port = free_port()
        self._password = secrets.token_hex(12)
        self._server = None
        self._as_owner = []
        if os.geteuid() == 0:  # PostgreSQL will not run as root
            shutil.chown(self._folder, "postgres")
            self._as_owner = ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]

    def __enter__(self):
        (secret := self._folder / "password").write_text(self._password)
        flags = (
            "--username=thapal",
            f"--pwfile={secret}",
            "--auth=password",
            "--encoding=UTF8",
            "--locale=C",
        )
        self._run("initdb", "--no-sync", *flags).check_returncode()
        self.start()
        return self

    def __exit__(self, *_):
        self._run("pg_ctl", "stop", "--mode=immediate")
        self.kill()
        shutil.rmtree(self._folder, ignore_errors=True)

    def new_database(self):
        """The URL of an empty schema, which takes far fewer files than a database."""
        name = f"d{secrets.token_hex(4)}"
        with psycopg.connect(self._url, autocommit=True) as connection:
            connection.execute(f"CREATE SCHEMA {name}")
        return f"{self._url}?options=-csearch_path%3D{name}"

    def start(self):
        def is_up():
            if not self._server or not self._server.running:  # it refuses while a killed one's children last
                self.kill()
                (self._data / "postmaster.pid").unlink(missing_ok=True)
                flags = ("-D", self._data, "-p", str(self._port), "-h", "127.0.0.1", "-k", "")
                flags += ("-F",)  # no fsync: only the process is killed, never the machine
                command = [*self._as_owner, self._programs / "postgres", *flags]
                self._server = Tethered(command, {"PATH": os.environ["PATH"]}, self._folder / "log")
            with contextlib.suppress(psycopg.OperationalError), psycopg.connect(self._url):
                return True

        wait_until(is_up, "PostgreSQL to start")

    def kill(self):
        if self._server:
            self._server.kill()
            self._server = None

    @property
    def _url(self):
        return f"postgresql://thapal:{self._password}@127.0.0.1:{self._port}/postgres"

    def _run(self, program, *arguments):
        command = [*self._as_owner, self._programs / program, *arguments, f"--pgdata={self._data}"]
        return subprocess.run(command, cwd=self._folder, capture_output=True, check=False)
