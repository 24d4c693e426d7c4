"""A folder and a zip behind one face. Neither hands out a file from elsewhere, or one of any size."""

import os
import zipfile
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Protocol

from thapal.errors import DataError

_UTF8_NAMES = 0x800  # a zip member's flag
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # bzip2 and LZMA unpack without a limit


class ImageStore(Protocol):
    def names(self) -> Collection[str]:
        """The path of every file within, with forward slashes."""

    def read(self, name: str, max_bytes: int) -> bytes: ...


@dataclass(frozen=True)
class Folder:
    path: Path  # resolved

    def names(self) -> set[str]:
        names: set[str] = set()
        for folder, _, files in os.walk(self.path):
            prefix = "".join(f"{part}/" for part in Path(folder).relative_to(self.path).parts)
            names.update(prefix + file for file in files)
        return names

    def read(self, name: str, max_bytes: int) -> bytes:
        file = self.path / name
        try:
            if not file.resolve(strict=True).is_relative_to(self.path):
                raise DataError(f"{file} is a link that leads out of the set; copy the file in instead")
            _check_size(str(file), file.stat().st_size, max_bytes)
            return file.read_bytes()
        except OSError as error:
            raise DataError(f"cannot read {file}: {error.strerror}") from error


@dataclass(frozen=True)
class Archive:
    """Holds no open file, so samples can be sent to other processes."""

    path: Path
    modified_ns: int

    def names(self) -> Collection[str]:
        return _opened(self, os.getpid())[1].keys()

    def read(self, name: str, max_bytes: int) -> bytes:
        archive, members = _opened(self, os.getpid())
        _check_size(f"{name} in {self.path}", members[name].file_size, max_bytes)
        if members[name].compress_type not in _BOUNDED_METHODS:
            raise DataError(f"{name} in {self.path} is packed in an unusual way; make an ordinary zip")
        try:
            with archive.open(members[name]) as member:
                return member.read(max_bytes)  # bounded, whatever size the member claims
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            raise DataError(f"cannot unpack {name} from {self.path}: {error}") from error


def leads_outside(name: str) -> bool:
    return name.startswith("/") or name[1:3] == ":/" or ".." in name.split("/")


def store_at(path: Path) -> ImageStore:
    if path.is_dir():
        return Folder(path.resolve())
    if not path.exists():
        raise DataError(f"cannot read {path}: there is no such folder or zip")
    return Archive(path.resolve(), path.stat().st_mtime_ns)


@lru_cache(maxsize=8)
def _opened(archive: Archive, process: int) -> tuple[zipfile.ZipFile, dict[str, zipfile.ZipInfo]]:
    """Opened once a process, because forked processes would fight over one file position."""
    try:
        opened = zipfile.ZipFile(archive.path)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise DataError(f"{archive.path} is neither a folder nor a readable zip: {error}") from error
    members = {_name_of(member): member for member in opened.infolist() if not member.is_dir()}
    if outside := next(filter(leads_outside, members), None):
        opened.close()
        raise DataError(
            f"{archive.path} holds {outside!r}, a path outside the set; zip the set's folder again"
        )
    return opened, members


def _name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename.replace("\\", "/").removeprefix("./")
    if name.isascii() or member.flag_bits & _UTF8_NAMES:
        return name
    try:
        return name.encode("cp437").decode()  # many zip tools write UTF-8 without saying so
    except UnicodeError:
        return name


def _check_size(what: str, size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise DataError(f"{what} has {size:,} bytes, over the limit of {max_bytes:,}")
