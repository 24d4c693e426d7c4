"""Bytes to text. What a file marks is honoured; a legacy code page is refused, never guessed."""

import codecs
from pathlib import Path

from thapal.errors import DataError

# UTF-32 comes first, as its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"


def read_bytes(path: Path | str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from error


def read_text(path: Path | str) -> str:
    """A UTF-8, UTF-16 or UTF-32 file's text, with no byte-order mark and with `\\n` ending each line."""
    return decode_text(read_bytes(path), str(path))


def decode_text(data: bytes, source: str) -> str:
    encoding = _encoding_of(data)
    try:
        text = _unix_lines(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = _unix_lines(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        raise DataError(
            f"{source}, line {line}: byte 0x{data[error.start]:02X} is not {encoding.upper()}. The file may "
            "be in a legacy encoding such as Windows-1252 or TSCII; save it as UTF-8"
        ) from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise DataError(f"{source}, line {line}: there is a NUL byte, which is not text; save it as UTF-8")
    return text.replace("\ufeff", "").removesuffix(_DOS_END_OF_FILE)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" not in data or len(data) % 2:
        return "utf-8"
    # Unmarked UTF-16: the zero is the high byte of each comma, digit and line end.
    encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    has_lines = not {"\n", "\r"}.isdisjoint(data.decode(encoding, "replace"))
    return encoding if has_lines else "utf-8"  # with a stray NUL


def _unix_lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
