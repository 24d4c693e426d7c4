"""What a sheet says of itself in its QR code: whose it is, and a fingerprint of the name over each box.

Fingerprints, unlike positions in a list, still find their names after the lexicon has been edited or sorted.
"""

import base64
import hashlib
import struct
from dataclasses import dataclass

from thapal.errors import DataError

FORMAT = 1  # of the key and of the layout
HIGHEST_NUMBER = 2**16 - 1  # of a writer or a page
_HEAD = struct.Struct(">BHH")
_FINGERPRINT_BYTES = 4


@dataclass(frozen=True)
class Key:
    writer: int
    page: int
    fingerprints: tuple[bytes, ...]

    def to_text(self) -> str:
        """In capitals and digits, which a QR code packs tightly."""
        packed = _HEAD.pack(FORMAT, self.writer, self.page) + b"".join(self.fingerprints)
        return base64.b32encode(packed).decode().rstrip("=")

    @classmethod
    def from_text(cls, text: str) -> "Key":
        try:
            packed = base64.b32decode(text + "=" * (-len(text) % 8))
            format, writer, page = _HEAD.unpack_from(packed)
        except (ValueError, struct.error) as error:
            raise DataError("its QR code is not that of a collection sheet") from error
        if format != FORMAT:
            raise DataError(
                f"the sheet's format is {format}, and this release reads {FORMAT}. Upgrade Thapal"
            )
        starts = range(_HEAD.size, len(packed), _FINGERPRINT_BYTES)
        return cls(writer, page, tuple(packed[start : start + _FINGERPRINT_BYTES] for start in starts))


def fingerprint(name: str) -> bytes:
    return hashlib.blake2b(name.encode(), digest_size=_FINGERPRINT_BYTES).digest()
