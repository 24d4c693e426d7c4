"""Postcodes in the one form in which they are compared."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable


def plain_postcode(code: str | None) -> str:
    """Without spaces or dashes, and with any script's digits as ASCII."""
    if code and code.isascii() and code.isdigit():
        return code
    bare = re.sub(r"[\W_]", "", code or "").upper()
    return bare if bare.isascii() else "".join(str(unicodedata.decimal(char, char)) for char in bare)


def in_order(codes: Iterable[str]) -> tuple[str, ...]:
    """Distinct and sorted, with any codes that hold letters last."""
    return tuple(sorted(set(codes), key=lambda code: (not code.isdigit(), code)))


def usual_length(codes: Iterable[str]) -> int:
    """0 if there are no codes."""
    lengths = Counter(map(len, codes))
    return max(lengths, key=lambda length: (lengths[length], length), default=0)
