"""A recognition process: loads the readers, then answers scans in order until its socket closes."""

import contextlib
import gc
import io
import math
import os
import pickle
import pkgutil
import select
import signal
import socket
import sys
import time
import traceback
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from thapal.errors import LexiconError, SettingsError, ThapalError
from thapal.garbage import seldom_collected
from thapal.lexicon import Lexicon, losses
from thapal.lexicon.region_files import RegionFiles, read_region_files
from thapal.memory import release_free_memory
from thapal.model import load_model
from thapal.service.pool.protocol import LENGTH, LoadedRegion, ReaderSpec, Ready, framed
from thapal.verdict import Reason

if TYPE_CHECKING:
    from thapal.reader import Reader

REST_SECONDS = 0.5  # with no scan for so long, it gives back the memory that the last ones needed
_ORPHAN_GRACE_SECONDS = 10
_BACKGROUND_NICENESS = 6  # a fifth of a busy core, so that a reload under overload still ends


def serve(link: socket.socket) -> None:
    requests = _requests(link)
    spec: ReaderSpec = next(requests)
    try:
        readers, ready = _load_politely(spec) if spec.in_background else _load(spec)
    except ThapalError as error:
        link.sendall(framed(error))
        return
    gc.freeze()  # a collection that walks a large lexicon would show in the latency
    link.sendall(framed(ready))
    for region, image, postcode, layout in requests:
        # The worker kills a process that hangs. Should the worker be dead too, this alarm does.
        signal.alarm(math.ceil(spec.scan_timeout) + _ORPHAN_GRACE_SECONDS)
        began = time.monotonic()
        try:
            verdict = readers[region].read(image, postcode=postcode, layout=layout)
        except SettingsError as error:  # a layout that this reader lacks
            verdict = ready.regions[region].rejection(region, Reason.BAD_MESSAGE, str(error))
        except Exception as error:
            # Where it happened, but not its message, which could quote the address.
            print(type(error).__name__, *traceback.format_tb(error.__traceback__), sep="\n", flush=True)
            detail = f"recognition raised {type(error).__name__}"
            verdict = ready.regions[region].rejection(region, Reason.FAILED, detail)
        signal.alarm(0)
        link.sendall(framed((verdict, time.monotonic() - began)))


def _load_politely(spec: ReaderSpec) -> tuple[dict[str, "Reader"], Ready]:
    """Leaves most of the CPU to the processes that still serve.

    A process cannot raise its priority again. But on Linux each thread has its own, so a thread loads.
    """
    if sys.platform != "linux":
        return _load(spec)
    with ThreadPoolExecutor(1, initializer=os.nice, initargs=(_BACKGROUND_NICENESS,)) as thread:
        return thread.submit(_load, spec).result()


@seldom_collected()
def _load(spec: ReaderSpec) -> tuple[dict[str, "Reader"], Ready]:
    # A replacement must read as the process before it did, whatever has happened to the files since.
    snapshot = spec.snapshot or _read_files(spec)
    files, models = pickle.loads(snapshot)
    lexicons = {one.region: one.lexicon() for one in files}
    if spec.replaces:
        _check_losses(pickle.loads(spec.replaces)[0], lexicons, spec.max_loss)
    make_reader = pkgutil.resolve_name(spec.reader)
    readers, regions = {}, {}
    for region, lexicon in lexicons.items():
        reader = readers[region] = make_reader(
            region, lexicon=lexicon, engine=spec.engine, models=models, max_error_rate=spec.max_error_rate
        )
        reader.warm_up()
        problems = tuple(map(str, reader.problems))
        regions[region] = LoadedRegion(
            lexicon.version, tuple(reader.model_versions), lexicon.route_keys, problems
        )
    return readers, Ready(regions, snapshot)


def _read_files(spec: ReaderSpec) -> bytes:
    files = [read_region_files(region, file, spec.plans[region]) for region, file in spec.regions.items()]
    return pickle.dumps((files, [load_model(path) for path in spec.models]))


def _check_losses(serving: list[RegionFiles], lexicons: dict[str, Lexicon], max_loss: float) -> None:
    """A file that is half copied is still a sound file, and would reject or missort half of the mail."""
    for files in serving:
        lost = losses(files.lexicon(), lexicons[files.region])
        if round(max(lost), 9) > max_loss:
            raise LexiconError(
                f"region {files.region}: the new lexicon or plan covers {lost.places:.0%} fewer places, "
                f"and has {lost.routes:.0%} fewer routes. "
                "Is a file cut short? If the loss is meant, send SIGUSR1"
            )


class _RestingInput(socket.SocketIO):
    def readinto(self, buffer: Any) -> int | None:
        if not select.select([self], [], [], REST_SECONDS)[0]:
            release_free_memory()
        return super().readinto(buffer)


def _requests(link: socket.socket) -> Iterator[Any]:
    with io.BufferedReader(_RestingInput(link, "rb"), 1 << 16) as stream:
        while len(header := stream.read(LENGTH.size)) == LENGTH.size:
            yield pickle.loads(stream.read(*LENGTH.unpack(header)))


if __name__ == "__main__":
    # Where SciPy is installed, numba loads it for a BLAS that nothing here uses: 35 MB a process.
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]
    with contextlib.suppress(ConnectionError):
        serve(socket.socket(fileno=int(sys.argv[1])))
