"""The connection process's end of one recognition process."""

import asyncio
import contextlib
import os
import pickle
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from typing import Any, cast

import structlog

from thapal.errors import ThapalError
from thapal.service.pool.protocol import LENGTH, ReaderSpec, Ready, TimedVerdict, framed
from thapal.settings.sources import environment_without_settings

log = structlog.get_logger()

LOAD_SECONDS = 600  # compiling with no cache, on a starved machine, with a national lexicon
_SOCKET_BYTES = 2**21  # for the scans that a process is given ahead
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
_WORKER_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1}


class RecognitionProcess(asyncio.Protocol):
    """Verdicts come in the order the scans were sent. `on_end` is called after the last of them."""

    def __init__(self) -> None:
        self.on_readings: Callable[[list[TimedVerdict]], None] = lambda readings: None
        self.on_end: Callable[[], None] = lambda: None
        self.ended = False
        self._loop = asyncio.get_running_loop()
        self._greeting: asyncio.Future[Ready | ThapalError] = self._loop.create_future()
        self._buffer = bytearray()
        self._transport: asyncio.Transport | None = None
        self._socket, theirs = socket.socketpair()
        with contextlib.suppress(OSError):  # Linux grants what it can, but others refuse
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SOCKET_BYTES)
        with theirs:
            self._child = _spawn(theirs)
        self.pid = self._child.pid

    async def load(self, spec: ReaderSpec) -> Ready:
        await self._loop.connect_read_pipe(lambda: _Output(self.pid), self._child.stdout)
        await self._loop.create_unix_connection(lambda: self, sock=self._socket)
        self.send([spec])
        await asyncio.wait([self._greeting], timeout=LOAD_SECONDS)
        if not self._greeting.done():
            raise ThapalError(f"a recognition process did not load in {LOAD_SECONDS} seconds")
        greeting = self._greeting.result()
        if isinstance(greeting, ThapalError):
            raise greeting
        return greeting

    def send(self, requests: list[Any]) -> None:
        if self._transport and not self._transport.is_closing():
            self._transport.write(b"".join(map(framed, requests)))

    @property
    def unsent_bytes(self) -> int:
        """What the socket had no room for."""
        return self._transport.get_write_buffer_size() if self._transport else 0

    def kill(self) -> None:
        self._child.kill()

    def reap(self) -> int:
        self._child.kill()
        return self._child.wait()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        buffer, values = self._buffer, []
        buffer += data
        while len(buffer) >= LENGTH.size and len(buffer) >= (
            end := LENGTH.size + LENGTH.unpack_from(buffer)[0]
        ):
            values.append(pickle.loads(buffer[LENGTH.size : end]))
            del buffer[:end]
        if values and not self._greeting.done():
            self._greeting.set_result(values.pop(0))
        if values:
            self.on_readings(values)

    def connection_lost(self, error: Exception | None) -> None:
        self.ended = True
        status = self.reap()
        # A failed write closes the transport with verdicts unread, and the wrong scan would be blamed.
        with contextlib.suppress(OSError):
            while data := self._socket.recv(1 << 16):
                self.data_received(data)
        if not self._greeting.done():
            why = f"a recognition process ended with status {status} while loading; see its output in the log"
            self._greeting.set_result(ThapalError(why))
        self.on_end()


class _Output(asyncio.Protocol):
    """Image codecs write to stderr, which would break a log of JSON lines."""

    def __init__(self, pid: int) -> None:
        self._pid = pid

    def data_received(self, data: bytes) -> None:
        log.warning("recognition_output", pid=self._pid, text=data.decode(errors="replace").strip()[-4000:])


def _spawn(link: socket.socket) -> subprocess.Popen[bytes]:
    environment = environment_without_settings()
    environment |= _ONE_THREAD | {"OPENCV_FOR_THREADS_NUM": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    # Ctrl-C and systemd signal every process. The child inherits this mask, and so lives through the drain.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _WORKER_SIGNALS)
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "thapal.service.pool.child", str(link.fileno())],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=[link.fileno()],
            env=environment,
        )
    except OSError as error:
        raise ThapalError(
            f"cannot start a recognition process: {error.strerror}; lower --processes"
        ) from error
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
