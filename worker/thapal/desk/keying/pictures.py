"""Has scans drawn in other processes, so that a file that crashes or hangs a decoder cannot stop the desk."""

import contextlib
import io
import multiprocessing
import os
import queue
import re
import signal
import threading
from dataclasses import dataclass
from multiprocessing.connection import Connection

from thapal.errors import ThapalError, UnreadableScan

PROCESSES = 2  # one large photo then holds up nobody else
RENDER_SECONDS = 30
START_SECONDS = 300  # the first start compiles a decoder

Rectangle = tuple[int, int, int, int]  # x, y, width, height
_SUFFIXES = {
    rb"\x89PNG": "png",
    rb"\xff\xd8": "jpg",
    rb"II|MM": "tif",
    rb"\0\0\0\x0cjP|\xff\x4f": "jp2",
    rb"BM": "bmp",
    rb"P[1-6]": "pgm",
    rb"RIFF": "webp",
    rb"GIF": "gif",
}


class NoPicture(ThapalError):
    """The scan cannot be shown."""


class RendererUnavailable(ThapalError):
    """No fault of the scan's. Trying again may work."""


@dataclass(frozen=True)
class Picture:
    file: bytes
    content_type: str
    focus: Rectangle | None  # where the address is


def suffix_of(file: bytes) -> str | None:
    """None if it is plainly no image."""
    return next((suffix for start, suffix in _SUFFIXES.items() if re.match(start, file)), None)


class Pictures:
    def __init__(self, processes: int = PROCESSES) -> None:
        self._renderers = [_Renderer() for _ in range(processes)]
        self._idle: queue.LifoQueue[_Renderer] = queue.LifoQueue()
        self._is_closed = False
        for renderer in self._renderers:
            self._idle.put(renderer)

    def draw(self, file: bytes, turn: float = 0, block: Rectangle | None = None) -> Picture:
        renderer = self._idle.get()
        try:
            for _ in range(2):  # the first death may have had another cause
                if picture := renderer.draw(file, turn, block):
                    return picture
            raise NoPicture("its file crashes or hangs the decoder")
        finally:
            self._idle.put(renderer)

    def warm_up(self) -> None:
        """Starts the processes in the background. Each is handed out only once it is ready."""
        starting = [self._idle.get() for _ in self._renderers]

        def start_each() -> None:
            for renderer in starting:
                with contextlib.suppress(ThapalError):
                    if not self._is_closed:
                        renderer.draw(b"", 0, None)
                self._idle.put(renderer)

        threading.Thread(target=start_each, daemon=True).start()

    def close(self) -> None:
        self._is_closed = True
        for renderer in self._renderers:
            renderer.stop()


class _Renderer:
    def __init__(self) -> None:
        self._running: tuple[multiprocessing.process.BaseProcess, Connection] | None = None

    def draw(self, *arguments: object) -> Picture | None:
        """None if the process died, or had to be killed."""
        pipe = self._running[1] if self._running else self._start()
        with contextlib.suppress(OSError, EOFError):
            pipe.send(arguments)
            if pipe.poll(RENDER_SECONDS):
                result: Picture | str = pipe.recv()
                if isinstance(result, str):
                    raise NoPicture(result)
                return result
        self.stop()
        return None

    def stop(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()

    def _start(self) -> Connection:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with contextlib.suppress(OSError, EOFError):
            with theirs:
                process.start()
            self._running = process, ours
            if ours.poll(START_SECONDS) and ours.recv():
                return ours
        self.stop()
        raise RendererUnavailable("the process that draws scans did not start")


def _serve(pipe: Connection) -> None:
    """Ends when the desk does, however that is, since the pipe then closes."""
    for number in (signal.SIGINT, signal.SIGHUP, signal.SIGUSR1):
        signal.signal(number, signal.SIG_IGN)
    from PIL import Image

    from thapal.desk.keying.rendering import render

    sample = io.BytesIO()
    Image.new("L", (8, 8)).save(sample, "PNG")
    render(sample.getvalue(), 0, None)  # compiles the decoder, which must not count against a scan's time
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # codecs' complaints would land among the JSON logs
    with contextlib.suppress(OSError, EOFError):
        pipe.send(True)
        while True:
            try:
                pipe.send(render(*pipe.recv()))
            except UnreadableScan as error:
                pipe.send(error.detail)
