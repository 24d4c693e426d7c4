"""The recording file: JSON lines, only ever appended to, so that a crash costs the last line at most.

recording = Recording("monday.jsonl")
for piece in recording:
    piece.id, piece.image, piece.headers, piece.received_unix_ms, piece.verdict
recording.missed, recording.complete  # known once it has been read to its end
"""

import base64
import codecs
import contextlib
import gzip
import io
import json
import os
import time
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from pydantic import ConfigDict, TypeAdapter, ValidationError, with_config

from thapal.errors import DataError
from thapal.verdict import Verdict

FORMAT = "thapal-recording"
VERSION = 1
_GZIP = b"\x1f\x8b"
_START_CHARS = 4096  # ample for the first line
_BOX = ("x", "y", "width", "height")
_VERDICT = TypeAdapter(Verdict)


@with_config(ConfigDict(allow_inf_nan=False))
@dataclass(frozen=True, slots=True)
class RecordedPiece:
    id: str
    received_unix_ms: float  # when it reached its worker
    headers: Mapping[str, str | int]  # those of line, postcode, layout and deadline_unix_ms that it had
    image: bytes  # the file as sent; empty if it was too large
    verdict: Verdict


_PIECE = TypeAdapter(RecordedPiece)


class Recording:
    """Each iteration streams the file afresh, in the order that the verdicts were given."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        self.missed = 0  # pieces that the recorder did not get
        self.complete = False  # False if the recorder crashed, or is still writing
        start = _first_entry(self.path)
        if start is None:
            raise DataError(f"{self.path} does not begin as a recording does; make one with `thapal record`")
        self.region = str(self._checked(start).get("region"))

    def __iter__(self) -> Iterator[RecordedPiece]:
        self.missed, self.complete = 0, False
        for number, entry in self._entries():
            self.complete = entry["kind"] == "end"
            try:
                if entry["kind"] == "piece":
                    yield _piece(entry)
                elif entry["kind"] == "gap":
                    self.missed += entry["pieces"]
                elif entry["kind"] == "start":  # recordings may be joined end to end
                    self._checked(entry)
                elif not self.complete:
                    raise self._damage(number, f"{entry['kind']!r} is not a kind of line")
            except (KeyError, TypeError, ValueError) as error:
                raise self._damage(number, _fault(error)) from None

    def _entries(self) -> Iterator[tuple[int, dict[str, Any]]]:
        torn = None
        with _text(self.path) as text:
            for number, line in enumerate(text, start=1):
                if not line.strip("\x1a \t\n"):
                    continue
                if entry := _entry(line):
                    if torn:
                        raise self._damage(torn, "it is not a JSON object with a `kind`")
                    yield number, entry
                else:  # where a crash came, unless good lines follow
                    torn, self.complete = torn or number, False

    def _checked(self, start: dict[str, Any]) -> dict[str, Any]:
        if start.get("version") not in (VERSION, str(VERSION)):
            raise DataError(
                f"{self.path} is a recording of version {start.get('version')!r}, "
                f"and this Thapal reads version {VERSION}; upgrade Thapal"
            )
        return start

    def _damage(self, line: int, fault: str) -> DataError:
        return DataError(f"{self.path}, line {line}: {fault}. Delete that line, and the rest can be read")


class RecordingWriter:
    """Never overwrites. Only its owner may read the file, as it holds pictures of people's mail."""

    def __init__(self, path: Path, region: str) -> None:
        self.path = path
        self.pieces = self.missed = self.size = 0
        with self._writing():
            self._file = open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600))  # noqa: SIM115
        self._write("start", format=FORMAT, version=VERSION, region=region, unix_ms=_now())

    def add_piece(
        self, received_unix_ms: float, headers: Mapping[str, Any], image: bytes, verdict: Mapping[str, Any]
    ) -> None:
        """`verdict` is the verdict message, which names the piece."""
        self._write(
            "piece",
            id=verdict["id"],
            received_unix_ms=round(received_unix_ms, 3),
            headers=headers,
            verdict=verdict,
            image=base64.b64encode(image).decode(),
        )
        self.pieces += 1

    def add_gap(self, pieces: int) -> None:
        self._write("gap", pieces=pieces, unix_ms=_now())
        self.missed += pieces

    def sync(self) -> None:
        with self._writing():
            os.fsync(self._file.fileno())

    def close(self) -> None:
        with self._writing(), self._file:
            self._write("end", pieces=self.pieces, missed=self.missed, unix_ms=_now())
            self.sync()

    def _write(self, kind: str, **fields: object) -> None:
        line = json.dumps({"kind": kind, **fields}, ensure_ascii=False, separators=(",", ":"))
        with self._writing():
            self.size += self._file.write(f"{line}\n".encode(errors="replace"))
            self._file.flush()

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except FileExistsError:
            raise DataError(f"{self.path} exists, and is never overwritten; give another name") from None
        except OSError as error:
            kept = f". Its first {self.pieces:,} pieces can still be read" if self.pieces else ""
            raise DataError(f"cannot write {self.path}: {error.strerror}{kept}") from error


def is_recording(path: Path | str) -> bool:
    """By its content, whatever its name."""
    return Path(path).is_file() and _first_entry(Path(path)) is not None


def verdict_of(message: Mapping[str, Any]) -> Verdict:
    """The inverse of `Verdict.to_dict`."""
    box = message.get("box")
    return _VERDICT.validate_python({"unix_ms": None, **message, "box": box and [box[side] for side in _BOX]})


def _piece(entry: dict[str, Any]) -> RecordedPiece:
    image, verdict = base64.b64decode(entry["image"], validate=True), verdict_of(dict(entry["verdict"]))
    return _PIECE.validate_python({**entry, "image": image, "verdict": verdict})


def _fault(error: Exception) -> str:
    if isinstance(error, ValidationError):
        problem = error.errors()[0]
        return f"`{'.'.join(map(str, problem['loc']))}` is wrong ({problem['msg']})"
    return f"it has no {error}" if isinstance(error, KeyError) else f"a field is damaged ({error})"


def _first_entry(path: Path) -> dict[str, Any] | None:
    with _text(path) as text:
        entry = _entry(text.read(_START_CHARS).lstrip().partition("\n")[0])
        return entry if entry and entry.get("format") == FORMAT else None
    return None


def _entry(line: str) -> dict[str, Any] | None:
    try:
        entry = json.loads(line.encode())  # a byte that was not UTF-8 fails here
    except (ValueError, RecursionError):
        return None
    return entry if isinstance(entry, dict) and "kind" in entry else None


@contextlib.contextmanager
def _text(path: Path) -> Iterator[IO[str]]:
    """Also as gzip or PowerShell leaves it. A stream that is cut short simply ends."""
    try:
        with path.open("rb") as file, contextlib.suppress(EOFError, UnicodeDecodeError):
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP) else file
            wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            yield io.TextIOWrapper(stream, "utf-16" if wide else "utf-8-sig", "surrogateescape")
    except (OSError, zlib.error) as error:
        raise DataError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from error


def _now() -> int:
    return round(time.time() * 1000)
