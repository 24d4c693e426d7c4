"""The scans to search: those of a folder, a zip or a recording, or one image."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple
from zipfile import is_zipfile

from thapal.errors import DataError
from thapal.labelled.samples import is_image_name
from thapal.labelled.stores import Folder, store_at
from thapal.limits import MAX_BYTES
from thapal.replay.recording import Recording, is_recording
from thapal.verdict import Verdict


class PileScan(NamedTuple):
    id: str  # its path, or its id in a recording
    read: Callable[[], bytes]  # may raise `DataError`
    layout: str | None = None
    verdict: Verdict | None = None  # what the line did with it


def scans_in(path: Path, warn: Callable[[str], None] = lambda _: None) -> Iterator[PileScan]:
    """`warn` is told of pieces that a recording lacks."""
    if is_recording(path):
        for piece in (recording := Recording(path)):
            layout = str(piece.headers.get("layout", "name"))
            yield PileScan(piece.id, partial(bytes, piece.image), layout, piece.verdict)
        if not recording.complete:
            warn(f"{path} is cut short, or still being written; only its whole pieces were searched")
        if recording.missed:
            warn(f"{path} lacks {recording.missed:,} of the line's pieces, which the recorder missed")
    elif path.is_dir() or is_zipfile(path):
        store = store_at(path)
        names = sorted(filter(is_image_name, store.names()))
        if not names:
            raise DataError(f"{path} holds no images. Give a folder or zip of scans, or a recording")
        for name in names:
            yield PileScan(str(path / name), partial(store.read, name, MAX_BYTES))
    else:
        yield PileScan(str(path), partial(image_bytes, path))


def image_bytes(path: Path) -> bytes:
    file = path.resolve()
    return Folder(file.parent).read(file.name, MAX_BYTES)
