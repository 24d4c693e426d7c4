"""A private RabbitMQ node on loopback, with its own folder, ports, password and port mapper."""

import contextlib
import os
import secrets
import shutil
import socket
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from thapal.demo.tether import Tethered
from thapal.errors import BrokerError

START_SECONDS = 240  # five as a rule; far more on a starved machine
DYING_SECONDS = 30
# Debian's /usr/sbin/rabbitmq-server is a wrapper that switches to the system's user and folders.
_SCRIPT_FOLDERS = ("/usr/lib/rabbitmq/bin", "/opt/homebrew/sbin", "/usr/local/sbin")
# No busy waiting and no binding to cores: the node shares the machine with what it serves.
_ERLANG_FLAGS = (
    "+sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}"
)


def find_server() -> Path | None:
    if chosen := os.environ.get("THAPAL_TEST_RABBITMQ_SERVER"):
        if not (found := shutil.which(chosen)):
            raise BrokerError(f"THAPAL_TEST_RABBITMQ_SERVER is {chosen}, which is not a program")
        return Path(found).absolute()
    found = shutil.which("rabbitmq-server", path=os.pathsep.join([*_SCRIPT_FOLDERS, *os.get_exec_path()]))
    return Path(found) if found else None


def free_port() -> int:
    """One below the range that outgoing connections use, so that it stays free over a restart."""
    while True:
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", port := 12000 + secrets.randbelow(20000)))
            return port


class Node:
    """`with Node() as node:` starts it, and leaves nothing behind. One `beside` another can join it."""

    def __init__(self, config: str = "", plugins: Sequence[str] = (), beside: "Node | None" = None) -> None:
        server = find_server()
        if server is None:
            raise BrokerError("rabbitmq-server is not installed")
        self.server = server
        self.config = config  # more lines of rabbitmq.conf
        self.port = free_port()
        self.name = f"thapal-{self.port}@localhost"
        self.password: str = beside.password if beside else secrets.token_hex(12)
        self.cookie: str = beside.cookie if beside else secrets.token_hex(16)
        self.mapper_port: int = beside.mapper_port if beside else free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="thapal-rabbitmq-"))
        self._plugins = plugins
        self._needs_mapper = beside is None
        self._distribution_port = free_port()
        self._mapper: Tethered | None = None
        self._process: Tethered | None = None

    @property
    def url(self) -> str:
        return f"amqp://thapal:{self.password}@127.0.0.1:{self.port}/%2F"

    @property
    def environment(self) -> dict[str, str]:
        inherited = {
            k: v for k, v in os.environ.items() if not k.startswith(("RABBITMQ_", "ERL_", "NOTIFY_"))
        }
        files = {
            "CONFIG_FILE": "rabbitmq.conf",
            "ADVANCED_CONFIG_FILE": "advanced.config",
            "CONF_ENV_FILE": "rabbitmq-env.conf",
            "ENABLED_PLUGINS_FILE": "enabled_plugins",
            "MNESIA_BASE": "data",
            "LOG_BASE": "log",
            "PID_FILE": "pid",
        }
        return {
            **inherited,
            **{f"RABBITMQ_{name}": str(self.folder / file) for name, file in files.items()},
            "HOME": str(self.folder),
            "RABBITMQ_NODENAME": self.name,
            "RABBITMQ_DIST_PORT": str(self._distribution_port),
            "RABBITMQ_SERVER_ERL_ARGS": _ERLANG_FLAGS,
            "RABBITMQ_CTL_ERL_ARGS": _ERLANG_FLAGS,
            "ERL_EPMD_ADDRESS": "127.0.0.1",
            "ERL_EPMD_PORT": str(self.mapper_port),
            "ERL_CRASH_DUMP_SECONDS": "0",
        }

    def launch(self) -> None:
        """Starts it, or starts it again with the data that it had, without waiting."""
        (self.folder / "rabbitmq.conf").write_text(
            f"listeners.tcp.1 = 127.0.0.1:{self.port}\n"
            f"default_user = thapal\ndefault_pass = {self.password}\n"
            f"log.console = true\nlog.console.level = warning\nlog.file = false\n{self.config}\n"
        )
        (self.folder / "enabled_plugins").write_text(f"[{','.join(self._plugins)}].\n")
        (cookie := self.folder / ".erlang.cookie").touch(0o600)
        cookie.write_text(self.cookie)
        # Left to itself Erlang starts a port mapper that stays for ever.
        if self._needs_mapper and not self._mapper and (mapper := shutil.which("epmd")):
            self._mapper = Tethered([mapper], self.environment, self.folder / "output")
        self._process = Tethered([self.server], self.environment, self.folder / "output")

    def wait_until_up(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        while self._process and self._process.running and time.monotonic() < deadline:
            if self._listening():
                return
            time.sleep(0.1)
        output = self._process.last_words() if self._process else ""
        raise BrokerError(f"the private RabbitMQ node did not start. It wrote:\n{output}")

    def start(self) -> None:
        self.launch()
        self.wait_until_up()

    def kill(self) -> None:
        if self._process:
            self._process.kill()
            self._process = None
            # A killed Erlang keeps its ports for a moment, and would pass for its own successor.
            deadline = time.monotonic() + DYING_SECONDS
            while self._listening() and time.monotonic() < deadline:
                time.sleep(0.05)

    def _listening(self) -> bool:
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port), 1):
            return True
        return False

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        if self._mapper:
            self._mapper.kill()
        shutil.rmtree(self.folder, ignore_errors=True)
