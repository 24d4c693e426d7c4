"""Arrays that are slow to make, kept in files that every process maps, and so shares.

A file is named after a hash of all that it was made from, Thapal's own code included, so it is never out of
date. It holds a line of JSON, the raw arrays and a checksum. Whatever is wrong with the file or its folder,
the arrays are made again.
"""

import errno
import hashlib
import json
import logging
import math
import mmap
import os
import re
import secrets
import shutil
import sys
import time
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from isal.isal_zlib import crc32
from numpy.typing import NDArray

FORMAT = 1
FOLDER_VARIABLE = "THAPAL_CACHE_DIR"
MOST_BYTES = 512 * 2**20
ABANDONED_SECONDS = 3600  # after which a half-written file has no writer

Arrays = Mapping[str, NDArray[Any]]
Source = str | bytes | NDArray[Any]

_SIGNATURE = f"thapal arrays {FORMAT}\n".encode()
_ALIGNMENT, _CHECKSUM_BYTES = 64, 4
_OWN_FILE = re.compile(r"[a-z-]+-[0-9a-f]{32}\.(arrays|[0-9a-f]{16}\.partial)")


def cached(kind: str, sources: str, make: Callable[[], Arrays]) -> Arrays:
    """What `make` gives. `sources` is the `digest_of` everything that it reads."""
    if (folder := cache_folder()) is None:
        return make()
    path = folder / f"{kind}-{digest_of(_CODE, sources)}.arrays"
    if (found := mapped(path)) is not None:
        return found
    arrays = make()
    try:
        _store(arrays, path)
    except OSError as error:
        _warn_once(folder, error.strerror or type(error).__name__)
    return mapped(path) or arrays


def digest_of(*sources: Source) -> str:
    digest = hashlib.sha256()
    for source in sources:
        content = source.encode(errors="surrogatepass") if isinstance(source, str) else source
        array = np.frombuffer(content, np.uint8) if isinstance(content, bytes) else content
        digest.update(f"{array.dtype.str}{array.shape}".encode())
        digest.update(_raw(array))
    return digest.hexdigest()[:32]


def cache_folder() -> Path | None:
    """None for a user with no home."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    with suppress(RuntimeError):
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "thapal"
    return None


def mapped(path: Path) -> Arrays | None:
    """The arrays of a sound file, or None."""
    try:
        with path.open("rb") as file:
            # Pages are shared until they are written to. numba compiles anew for arrays that are read-only.
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
        body = memoryview(content)[:-_CHECKSUM_BYTES]
        if content.readline() != _SIGNATURE or _checksum(crc32(body)) != content[-_CHECKSUM_BYTES:]:
            return None
        arrays, listing, at = {}, json.loads(content.readline()), content.tell()
        for name, (dtype, shape) in listing.items():
            at += -at % _ALIGNMENT
            arrays[name] = np.frombuffer(body, dtype, math.prod(shape), at).reshape(shape)
            at += arrays[name].nbytes
    except (OSError, AttributeError, TypeError, ValueError):
        return None
    with suppress(OSError):
        os.utime(path)  # the files that were used longest ago are the first to go
    return arrays


def _store(arrays: Arrays, path: Path) -> None:
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    _make_room(path.parent, sum(array.nbytes for array in arrays.values()))
    partial = path.with_suffix(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            checksum = 0
            for chunk in _chunks(arrays):
                file.write(chunk)
                checksum = crc32(chunk, checksum)
            file.write(_checksum(checksum))
        if mapped(path) is None:  # or another process was quicker, and only one file can be shared
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _chunks(arrays: Arrays) -> Iterator[bytes | memoryview]:
    listing = {name: (array.dtype.str, array.shape) for name, array in arrays.items()}
    yield (head := _SIGNATURE + json.dumps(listing).encode() + b"\n")
    at = len(head)
    for array in arrays.values():
        yield (padding := bytes(-at % _ALIGNMENT))
        yield _raw(array)
        at += len(padding) + array.nbytes


def _make_room(folder: Path, wanted: int) -> None:
    """Deleting a file does no harm to a process that has mapped it."""
    files = []
    for path in folder.iterdir():
        if _OWN_FILE.fullmatch(path.name):
            with suppress(FileNotFoundError):
                status = path.stat()
                if path.suffix == ".arrays":
                    files.append((status.st_mtime, status.st_size, path))
                elif status.st_mtime < time.time() - ABANDONED_SECONDS:
                    path.unlink()
    held = sum(size for _, size, _ in files)
    allowed = min(MOST_BYTES, (held + shutil.disk_usage(folder).free) // 2)  # others need the disk too
    if wanted > allowed:
        raise OSError(errno.ENOSPC, "too little free space")
    for _, size, path in sorted(files):
        if held + wanted > allowed:
            path.unlink(missing_ok=True)
            held -= size


def _raw(array: NDArray[Any]) -> memoryview:
    return np.ravel(array).view(np.uint8).data


def _checksum(value: int) -> bytes:
    return value.to_bytes(_CHECKSUM_BYTES)


def _digest_of_the_code() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return digest_of(np.__version__, unicodedata.unidata_version, sys.byteorder, *sources)


_CODE = _digest_of_the_code()  # now, as an upgrade may replace the files of a process that is running


@cache
def _warn_once(folder: Path, cause: str) -> None:
    logging.getLogger(__name__).warning(
        "Nothing can be cached in %s (%s), so each start will be slower and each process larger. "
        "Free some space, or set %s to a folder that can be written",
        folder,
        cause,
        FOLDER_VARIABLE,
    )
